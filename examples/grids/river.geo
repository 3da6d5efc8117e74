// A meandering river of changing width.
//   confmap mesh river.geo --side interior --corners 1,2,3,4 --around 240 --radial 12 -o river.msh

// The centre line is a sine-generated curve: its direction swings as a sine of its length.
n = 60;
step = 0.5;
x = 0;
y = 0;
For k In {0:n}
  direction = 1.6 * Sin(2 * Pi * k / 24);
  half = 0.45 + 0.12 * Sin(2 * Pi * k / 37);
  left = (k == 0) ? 1 : ((k == n) ? 4 : 100 + k);
  right = (k == 0) ? 2 : ((k == n) ? 3 : 200 + k);
  Point(left) = {x - half * Sin(direction), y + half * Cos(direction), 0};
  Point(right) = {x + half * Sin(direction), y - half * Cos(direction), 0};
  direction = 1.6 * Sin(2 * Pi * (k + 0.5) / 24);
  x += step * Cos(direction);
  y += step * Sin(direction);
EndFor

Line(1) = {1, 2};
BSpline(2) = {2, 201:200 + n - 1, 3};
Line(3) = {3, 4};
BSpline(4) = {1, 101:100 + n - 1, 4};

Physical Curve("inflow") = {1};
Physical Curve("outflow") = {3};
Physical Curve("banks") = {2, 4};
