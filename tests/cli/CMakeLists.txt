# The command as its users meet it: a test for each test_*.py.
luapp_add_python_tests(cli)
