// A converging-diverging nozzle with a bell.
//   confmap mesh nozzle.geo --side interior --corners 1,2,3,4 --around 120 --radial 40 \
//     --first-height 5e-3 -o nozzle.msh

Point(1) = {0, 1, 0};
Point(2) = {0, -1, 0};
Point(3) = {6, -1.4, 0};
Point(4) = {6, 1.4, 0};

// The control points of the upper wall, and their mirror images.
x[] = {0.8, 1.4, 1.9, 2.4, 3.2, 4.6};
y[] = {1, 0.9, 0.3, 0.4, 0.9, 1.25};
For k In {0:5}
  Point(10 + k) = {x[k], y[k], 0};
  Point(20 + k) = {x[k], -y[k], 0};
EndFor

Line(1) = {1, 2};
BSpline(2) = {2, 20:25, 3};
Line(3) = {3, 4};
BSpline(4) = {1, 10:15, 4};

Physical Curve("inlet") = {1};
Physical Curve("outlet") = {3};
Physical Curve("wall") = {2, 4};
