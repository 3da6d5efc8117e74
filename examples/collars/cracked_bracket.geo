// One plate with most things that get a collar or a patch.
h = 0.06;
Point(1) = {0, 0, 0, h};
Point(2) = {3, 0, 0, h};
Point(3) = {3, 1.6, 0, h};
Point(4) = {0, 1.6, 0, h};

// An edge crack from the left, and a slot with a round end from the top.
Point(5) = {0, 0.5, 0, h};
Point(6) = {0.55, 0.45, 0, h};
Point(7) = {1.53, 1.6, 0, h};
Point(8) = {1.53, 1.1, 0, h};
Point(9) = {1.5, 1.1, 0, h};
Point(10) = {1.5, 1.07, 0, h};
Point(11) = {1.47, 1.1, 0, h};
Point(12) = {1.47, 1.6, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 7};
Line(4) = {7, 8};
Circle(5) = {8, 9, 10};
Circle(6) = {10, 9, 11};
Line(7) = {11, 12};
Line(8) = {12, 4};
Line(9) = {4, 5};
Line(10) = {5, 1};
Line(11) = {5, 6};
Curve Loop(1) = {1:10};

// A hole with a crack out of it.
Point(20) = {2.3, 1.05, 0, h};
Point(21) = {2.45, 1.05, 0, h};
Point(22) = {2.15, 1.05, 0, h};
Point(23) = {2.72, 1.12, 0, h};
Circle(20) = {21, 20, 22};
Circle(21) = {22, 20, 21};
Line(22) = {21, 23};
Curve Loop(2) = {20, 21};

// A curved crack and a branched one.
Point(30) = {0.35, 1.1, 0, h};
Point(31) = {0.6, 1.22, 0, h};
Point(32) = {0.85, 1.08, 0, h};
Point(33) = {1.05, 1.18, 0, h};
Spline(30) = {30:33};
Point(40) = {1.3, 0.45, 0, h};
Point(41) = {1.75, 0.45, 0, h};
Point(42) = {2, 0.63, 0, h};
Point(43) = {2.02, 0.28, 0, h};
Line(40) = {40, 41};
Line(41) = {41, 42};
Line(42) = {41, 43};

Plane Surface(1) = {1, 2};
Curve{11, 22, 30, 40:42} In Surface{1};
Physical Curve("edge", 1) = {1:10};
Physical Curve("hole", 2) = {20, 21};
Physical Curve("cracks", 3) = {11, 22, 30, 40:42};
Physical Surface("plate", 10) = {1};
