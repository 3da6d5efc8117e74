// A NACA 0012 at 6 degrees in the test section of a wind tunnel.
//   confmap mesh wind_tunnel.geo --side between --around 192 --radial 48 --first-height 1e-3 \
//     -o tunnel.msh

Point(1) = {-1, -1, 0};
Point(2) = {2, -1, 0};
Point(3) = {2, 1, 0};
Point(4) = {-1, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

// From the trailing edge over the upper side and back along the lower one.
n = 120;
angle = 6 * Pi / 180;
For k In {0:n - 1}
  x = Cos(Pi * k / n)^2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  y = (2 * k < n) ? y : -y;
  Point(10 + k) = {x * Cos(angle) + y * Sin(angle), y * Cos(angle) - x * Sin(angle), 0};
EndFor
// One closed spline would round off the trailing edge.
Spline(5) = {10:10 + 5 * n / 6};
Spline(6) = {10 + 5 * n / 6:10 + n - 1, 10};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("tunnel") = {1, 3};
Physical Curve("airfoil") = {5, 6};
