"""luapp built from source inside another project."""
import shutil
import unittest

from consumer import CMAKE, ConsumerTest
from project import CHECKOUT

FETCH_CONTENT = """
include(FetchContent)
FetchContent_Declare(luapp GIT_REPOSITORY "{}" GIT_TAG main)
FetchContent_MakeAvailable(luapp)
"""


class Subproject(ConsumerTest):
    def publish_checkout(self) -> str:
        """Returns the URL of a repository that holds the working tree, committed or not."""
        repository = self.scratch / "luapp.git"
        for folder in ("cmake", "compiler", "debugger", "docs", "examples", "runtime", "tests"):
            shutil.copytree(CHECKOUT / folder, repository / folder)
        shutil.copy(CHECKOUT / "CMakeLists.txt", repository)
        git = ["git", "-C", str(repository), "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgSign=false"]
        self.execute(*git, "init", "--initial-branch=main")
        self.execute(*git, "add", ".")
        self.execute(*git, "commit", "--message=Publish")
        return repository.as_uri()

    def test_fetch_content_then_add_subdirectory(self) -> None:
        # This is a second build of everything, so it may as well be the one with the other compiler.
        self.environment["CXX"] = shutil.which("clang++") or self.environment["CXX"]
        self.configure(
            FETCH_CONTENT.format(self.publish_checkout()),
            "-G",
            "Ninja",
            "-DCMAKE_BUILD_TYPE=None",
            "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON",
            "-DCMAKE_UNITY_BUILD=ON",
            "-DLUAPP_INSTALL=ON",
            "--no-warn-unused-cli",
        )
        # As after `./dev demo`, which builds no more than this.
        self.make("--target", "luapp")
        self.execute(CMAKE, "--install", "build", "--prefix", self.scratch / "prefix")
        self.assertTrue((self.scratch / "prefix/lib/luapp/libluapp_host.a").is_file())

        self.make()
        self.assert_programs_work()
        self.assertIn("no work to do", self.make())
        self.assertIn("Total Tests: 0", self.execute(CMAKE.with_name("ctest"), "--test-dir", "build", "-N").stdout)

        # In the same folders, so that it need not be compiled again.
        self.configure("add_subdirectory(build/_deps/luapp-src _deps/luapp-build)")
        self.write({"scripts/prices.lua": "return { tea = 100 }"})
        self.make()
        self.assertEqual(self.output(program="build/host"), "330\n")


if __name__ == "__main__":
    unittest.main()
