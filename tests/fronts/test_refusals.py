"""Wrong input gets one message that names the cause, the right status, and costs no file."""
from support import AIRFOIL, CASES, FrontTest, fill_disk, write_annulus

SQUARE = CASES / "square.geo"


def polyline(*points, closed):
    text = "".join(f"Point({k + 1}) = {{{p}}};\n" for k, p in enumerate(points))
    count = len(points) - (0 if closed else 1)
    return text + "".join(f"Line({k + 1}) = {{{k + 1}, {(k + 1) % len(points) + 1}}};\n"
                          for k in range(count))


class Refusals(FrontTest):
    def refuses(self, pattern, *words, status=2, **options):
        with self.subTest(words=words):
            done = self.confmap(*words, status=status, **options)
            self.assertEqual(done.stdout, "")
            self.assertRegex(done.stderr, r"\Aconfmap: error: .*\n\Z")
            self.assertRegex(done.stderr, pattern)

    def test_boundaries_that_bound_no_region(self):
        bow_tie = polyline("0, 0, 0", "1, 1, 0", "1, 0, 0", "0, 1, 0", closed=True)
        self.refuses(r"cross.*\(0\.5, 0\.5\)", "solve", self.write("a.geo", bow_tie))
        hook = polyline("0, 0, 0", "1, 0, 0", "1, 1, 0", closed=False)
        self.refuses("open|closed", "solve", self.write("a.geo", hook), "--side", "interior")
        self.refuses("no curve", "solve", self.write("a.geo", "Point(1) = {0, 0, 0};\n"))
        twisted = polyline("0, 0, 0", "1, 0, 0", "1, 1, 1", "0, 1, 0", closed=True)
        self.refuses("plan", "solve", self.write("a.geo", twisted))
        box = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n'
        self.refuses("3D", "mesh", self.write("a.geo", box), "-o", "a.msh")

    def test_files_that_cannot_be_read(self):
        self.refuses("absent.geo.*No such file", "solve", "absent.geo")
        self.refuses("absent.dat", "solve", "absent.dat")
        self.refuses("a.geo.*line 2", "solve", self.write("a.geo", "x = 1;\nPoint(1) = {0 0};\n"))
        self.refuses("Exit", "solve", self.write("a.geo", SQUARE.read_text() + "Exit;\n"))
        self.refuses("absent.txt.*No such file", "eval", SQUARE, "--points", "absent.txt")

    def test_choices_that_do_not_fit_the_model(self):
        self.refuses("flap", "solve", SQUARE, "--curves", "flap")
        self.refuses(r"\(3, 0\).*(outside|not inside)", "solve", SQUARE, "--center", "3,0")
        self.refuses("interior", "solve", SQUARE, "--side", "exterior", "--center", "0,0")
        self.refuses("four corners", "mesh", SQUARE, "-o", "a.msh", "--grid", "h")
        self.refuses("coordinate file", "mesh", AIRFOIL, "-o", "a.msh", "--grid", "collar")

    def test_values_that_break_an_options_rule(self):
        for flag, value in [("--tol", "0"), ("--tol", "nan"), ("--around", "-4"), ("--order", "5"),
                            ("--radial", "2.5"), ("--first-height", "inf"), ("--side", "left"),
                            ("--center", "1"), ("--corners", "1,2,3"), ("--threads", "1e9"),
                            ("--plot", "")]:
            self.refuses(f'{flag} must be .*"{value}"', "mesh", SQUARE, "-o", "a.msh", flag, value)
        self.refuses("around", "mesh", SQUARE, "-o", "a.msh", "--around", 1e6, "--radial", 1e6)

    def test_wrong_usage(self):
        self.refuses("command")
        self.refuses("--output", "mesh", SQUARE)
        self.refuses("--frob", "solve", SQUARE, "--frob")
        self.refuses("-setnumber", "solve", SQUARE, "-setnumber", "r")

    def test_points_are_refused_by_line(self):
        words = ["eval", SQUARE, "--points", "-"]
        self.refuses("line 4", *words, input="2 0\n\n0 2\n0.1 0\n3 3\n0 0\n")
        self.refuses("line 2", *words, "--inverse", input="2 0\n0.5 0\n")
        self.refuses("line 2", *words, input="2 0\nnan 1\n")
        self.refuses("line 1.*too long", *words, input="1" * 10000)

    def test_a_mesh_beyond_the_canonical_region(self):
        write_annulus(self.dir / "ring.msh", inner=0.5)
        self.refuses("node", "transform", SQUARE, "--mesh", "ring.msh", "-o", "a.msh")

    def test_a_tolerance_out_of_reach_has_its_own_status(self):
        self.refuses("crowding.*--corners", "solve", CASES / "bent_channel.geo", "--side",
                     "interior", status=3)

    def test_outputs_that_cannot_be_written(self):
        self.refuses("absent/a.msh.*No such file", "mesh", SQUARE, "-o", "absent/a.msh")
        self.refuses("a.doc.*extension", "mesh", SQUARE, "-o", "a.doc")
        self.refuses("order 1", "mesh", SQUARE, "-o", "a.su2", "--order", 2)
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_a_full_disk_leaves_the_old_files_whole(self):
        for name in ("a.msh", "a.vtk", "a.p3d"):
            old = {self.write(name, "old"), self.write("a.svg", "old")}
            self.refuses(f"cannot write {name}", "mesh", SQUARE, "-o", name, "--plot", "a.svg",
                         preexec_fn=fill_disk)
            self.assertEqual(set(self.dir.iterdir()), old)
            for path in old:
                self.assertEqual(path.read_text(), "old")
                path.unlink()
