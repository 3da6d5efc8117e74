// A symmetric NACA airfoil and an O-grid around it:  confmap-gmsh wing.geo -2
DefineConstant[thickness = 0.12];
n = 40;
For i In {0:n}
  x = (1 - Cos(Pi * i / n)) / 2;
  y = 5 * thickness * (0.2969 * Sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));
  Point(100 + i) = {x, (i < n) ? y : 0, 0};
  If (i > 0 && i < n)
    Point(100 - i) = {x, -y, 0};
  EndIf
EndFor
// From the trailing edge round to the trailing edge, which two curves keep sharp.
Spline(1) = {100 + n:100};
Spline(2) = {100:101 - n, 100 + n};
Physical Curve("airfoil", 1) = {1, 2};

Plugin(ConformalMap).Curves = "airfoil";
Plugin(ConformalMap).FirstHeight = 1e-5;
Plugin(ConformalMap).Run;
