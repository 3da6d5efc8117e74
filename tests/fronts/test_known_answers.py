"""Every row of expected.tsv, through the command line."""
import csv
import re

from support import CASES, FrontTest


def rows():
    with open(CASES / "expected.tsv") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def accuracy_of_reference(row):
    stated = re.search(r"good to ([0-9e-]+)", row["source"])
    return float(stated[1]) if stated else 0


class KnownAnswers(FrontTest):
    def check(self, row, tolerance, *flags):
        with self.subTest(file=row["file"], flags=row["flags"]):
            result = self.json("solve", CASES / row["file"], *row["flags"].split(), *flags)
            expected = float(row["value"])
            scale = expected if row["key"] in ("modulus", "radius_ratio") else 1
            self.assert_close(result[row["key"]], expected, tolerance * scale)

    def test_every_row_holds_at_the_default_tolerance(self):
        for row in rows():
            self.check(row, max(1e-10, accuracy_of_reference(row)))

    def test_closed_forms_of_disk_maps_hold_to_twelve_digits(self):
        for row in rows():
            if accuracy_of_reference(row) == 0 and row["key"] in ("capacity", "conformal_radius"):
                self.check(row, 1e-12, "--tol", "1e-13")

    def test_the_snowflake_needs_at_most_25000_unknowns(self):
        for side in ("exterior", "interior"):
            result = self.json("solve", CASES / "koch192.geo", "--side", side)
            self.assertLessEqual(result["unknowns"], 25000)
            self.assertLessEqual(result["error_estimate"], 1e-10)
