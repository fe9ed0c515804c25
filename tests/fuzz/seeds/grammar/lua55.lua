global <const> *
global total, other = 0, 1
global function sum(first, ...rest) return first + rest[1] + rest.n end
local <const> a, b = 1, 2
