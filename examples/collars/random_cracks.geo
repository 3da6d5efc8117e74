// A unit plate with cracks of random place, length and direction that keep clear of each other.
DefineConstant[count = 100, seed = 1];

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

// The generator of Park and Miller, so that the plate is the same everywhere.
state = 12345 * seed;

x[] = {}; y[] = {}; r[] = {};
For attempt In {1:10 * count}
  If (#r[] < count)
    For k In {0:3}
      state = Fmod(16807 * state, 2147483647);
      u[k] = state / 2147483647;
    EndFor
    cx = 0.06 + 0.88 * u[0];
    cy = 0.06 + 0.88 * u[1];
    half = 0.012 + 0.035 * u[2];
    a = Pi * u[3];
    clear = 1;
    For k In {0:#r[] - 1}
      clear = clear && Hypot(cx - x[k], cy - y[k]) > half + r[k];
    EndFor
    If (clear)
      tag = 10 + 2 * #r[];
      Point(tag) = {cx - half * Cos(a), cy - half * Sin(a), 0};
      Point(tag + 1) = {cx + half * Cos(a), cy + half * Sin(a), 0};
      Line(10 + #r[]) = {tag, tag + 1};
      x[] += cx; y[] += cy; r[] += half;
    EndIf
  EndIf
EndFor

Curve{10:9 + #r[]} In Surface{1};
Physical Curve("edge", 1) = {1:4};
Physical Curve("cracks", 2) = {10:9 + #r[]};
Physical Surface("plate", 10) = {1};
Mesh.MeshSizeMax = 0.03;
