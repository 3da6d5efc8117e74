// A cylinder in a square.
//   confmap mesh cylinder_in_square.geo --side between --around 96 --radial 20 -o cylinder.msh

Point(1) = {-1, -1, 0};
Point(2) = {1, -1, 0};
Point(3) = {1, 1, 0};
Point(4) = {-1, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

radius = 0.3;
Point(5) = {0, 0, 0};
For k In {0:3}
  Point(6 + k) = {radius * Cos(k * Pi / 2), radius * Sin(k * Pi / 2), 0};
EndFor
For k In {0:3}
  Circle(5 + k) = {6 + k, 5, 6 + (k + 1) % 4};
EndFor

Physical Curve("square") = {1:4};
Physical Curve("cylinder") = {5:8};
