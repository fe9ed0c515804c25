-- How the end of a command is reported.
local probe = require "probe"

probe("a command's status", os.execute, "exit 7")
probe("a command's signal", os.execute, "kill -TERM $$")
probe("a pipe's status", io.close, io.popen "exit 3")
