// A slat, a main element and a flap, each a NACA section drawn as a polyline, in a wind tunnel.
chord[] = {0.16, 0.8, 0.3};
angle[] = {-32, 0, 26};  // degrees, nose up
nose_x[] = {-0.135, 0, 0.77};
nose_y[] = {-0.05, 0, -0.04};
camber[] = {0.09, 0.03, 0.03};
names[] = Str("slat", "main", "flap");
n = 40;  // segments on each side

For e In {0:2}
  first = 1000 * (e + 1);
  a = angle[e] * Pi / 180;
  For i In {0:2 * n - 1}
    s = (1 + Cos(Pi * i / n)) / 2;
    t = 0.6 * (0.2969 * Sqrt(s) - 0.126 * s - 0.3516 * s^2 + 0.2843 * s^3 - 0.1036 * s^4);
    y = 4 * camber[e] * s * (1 - s) + ((i < n) ? t : -t);
    Point(first + i) = {nose_x[e] + chord[e] * (s * Cos(a) + y * Sin(a)),
                        nose_y[e] + chord[e] * (y * Cos(a) - s * Sin(a)), 0, 0.02};
  EndFor
  For i In {0:2 * n - 1}
    Line(first + i) = {first + i, first + (i + 1) % (2 * n)};
  EndFor
  Curve Loop(e + 2) = {first:first + 2 * n - 1};
  Physical Curve(Str(names[e]), e + 2) = {first:first + 2 * n - 1};
EndFor

Point(1) = {-1, -1, 0, 0.2};
Point(2) = {2.5, -1, 0, 0.2};
Point(3) = {2.5, 1, 0, 0.2};
Point(4) = {-1, 1, 0, 0.2};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1:4};
Physical Curve("tunnel", 1) = {1:4};
Physical Surface("air", 10) = {1};
