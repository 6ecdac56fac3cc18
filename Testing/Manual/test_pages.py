"""Checks the manual's links and pictures, and that some test runs each of its examples."""
import re
import subprocess
import unittest

from pages import FENCED, IMAGES, PAGES, ROOT, examples

LARGEST_PICTURE = 150_000  # bytes
# The scripts in Testing/Install run the shell commands that start like these.
RUN_ELSEWHERE = ("./setup.sh example", "./setup.sh test", "./setup.sh paper", "pip install .",
                 "cmake ")


def prose(page):
    return FENCED.sub("", page.read_text())


def links(page):
    for target in re.findall(r"\]\(([^)]+)\)", prose(page)):
        name, _, anchor = target.partition("#")
        if not name.startswith("https://"):
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.M)]


class Pages(unittest.TestCase):
    def test_every_link_leads_to_a_file_and_a_heading(self):
        for page in PAGES:
            for path, anchor in links(page):
                with self.subTest(page=page.name, target=path.name, anchor=anchor):
                    self.assertTrue(path.exists())
                    self.assertTrue(not anchor or anchor in anchors(path))

    def test_the_readme_lists_every_page(self):
        self.assertEqual(set(PAGES[1:]) - {path for path, _ in links(PAGES[0])}, set())

    def test_every_picture_is_shown_and_small_and_can_be_made_again(self):
        shown = {path for page in PAGES for path, _ in links(page)}
        script = (ROOT / "Testing/Manual/pictures.py").read_text()
        for path in IMAGES.iterdir():
            with self.subTest(path.name):
                self.assertIn(path, shown)
                self.assertLess(path.stat().st_size, LARGEST_PICTURE)
                self.assertIn(f'"{path.name}"', script)

    def test_every_command_of_the_setup_script_that_is_named_exists(self):
        usage = subprocess.check_output([ROOT / "setup.sh", "--help"], text=True)
        named = {name for page in PAGES
                 for name in re.findall(r"\./setup\.sh ([a-z0-9-]+)", page.read_text())}
        self.assertEqual(named - set(re.findall(r"^  (\S+)", usage, re.M)), set())

    def test_no_example_escapes_the_tests(self):
        for page in PAGES:
            kinds = {kind for kind, _ in FENCED.findall(page.read_text())}
            self.assertLessEqual(kinds, {"python", "py", "sh", *"c" * (page.name == "c-api.md")})
            for line in "".join(examples(page, "sh")).splitlines():
                self.assertTrue(page.name == "install.md" or line.startswith(RUN_ELSEWHERE), line)


unittest.main()
