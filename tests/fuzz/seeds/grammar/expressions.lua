local n = -2 ^ 3 // 0x1p-2 % 1e3 + .5 * 0xFF - #"a\x41\65\u{20AC}\z  \n" / ~1
local c = n << 1 | n >> 2 & 3 ~ 4 <= 5 and n ~= 1 or n .. 'b' .. [==[
long ]] ]==] == nil --[[ comment ]]
return { 1, n; key = true, [c] = false, { x = 1.5 }, f() } -- end
