"""A test case that builds the project in consumer/, outside the checkout."""
import os
import shutil
from pathlib import Path

from project import LUAPP, ProjectTest, Word

CMAKE = Path(os.environ.get("CMAKE_COMMAND", "cmake"))
BUILD_TREE = LUAPP.parents[1]


class ConsumerTest(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.folder = self.scratch / "my project"
        shutil.copytree(Path(__file__).with_name("consumer"), self.folder)

    def install(self) -> Path:
        """Returns the prefix, which is not the one that luapp was installed into."""
        self.execute(CMAKE, "--install", BUILD_TREE, "--prefix", self.scratch / "first")
        return (self.scratch / "first").rename(self.scratch / "moved tree")

    def configure(self, get_luapp: str, *options: Word) -> None:
        self.write({"get_luapp.cmake": get_luapp})
        self.assertEqual(self.execute(CMAKE, "-B", "build", *options).stderr, "")

    def make(self, *options: Word) -> str:
        result = self.execute(CMAKE, "--build", "build", "--parallel", "2", *options)
        self.assertNotIn("warning", result.stdout + result.stderr)
        return result.stdout

    def assert_programs_work(self) -> None:
        self.assertEqual(self.output("plugins.first", program="build/tool"), "350\t42\tfresh daily\tfirst\n")
        self.assertEqual(self.output(program="build/standalone"), "Lua 5.3\n")
        self.assertEqual(self.shared_libraries("build/standalone"), set())
        self.assertEqual(self.output(program="build/host"), "660\n")
