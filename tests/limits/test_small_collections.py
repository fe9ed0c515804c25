"""A limit on address space must not make the full collection of a small heap dear."""
import resource
import unittest

from project import ProjectTest

PROGRAM = """
local start = os.clock()
for _ = 1, 30000 do collectgarbage() end
print(os.clock() - start)
"""


def limit_address_space() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30,) * 2)


class SmallCollections(ProjectTest):
    def test_they_cost_the_same_under_a_limit(self) -> None:
        self.write({"main.lua": PROGRAM})
        self.build()
        free, limited = [], []
        for _ in range(5):
            free.append(float(self.execute("./main").stdout))
            limited.append(float(self.execute("./main", preexec_fn=limit_address_space).stdout))
        self.assertLess(min(limited), 2.5 * min(free))


if __name__ == "__main__":
    unittest.main()
