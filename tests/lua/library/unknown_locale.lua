-- A locale that the system lacks.
local probe = require "probe"

probe("an unknown locale", os.setlocale, "no such locale")
