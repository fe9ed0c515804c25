"""The stacks of coroutines that were dropped half way are used again, and not mapped afresh."""
import resource
import unittest

from project import ProjectTest

PROGRAM = """
local sum = 0
for i = 1, 100000 do sum = sum + coroutine.wrap(function() coroutine.yield(i) end)() end
print(sum)
"""


def page_faults() -> int:
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt


class AbandonedCoroutines(ProjectTest):
    def test_they_touch_few_new_pages(self) -> None:
        self.write({"main.lua": PROGRAM})
        self.build()
        expected = self.execute("lua5.4", "main.lua").stdout
        before = page_faults()
        self.assertEqual(self.output(), expected)
        self.assertLess(page_faults() - before, 10000)


if __name__ == "__main__":
    unittest.main()
