print(require("prices").cake, (require "answer"), io.lines("tool/data/motto.txt")(), (require(arg[1])))
