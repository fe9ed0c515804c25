-- `bit` or `bit32`, in hot code.
local library = bit or bit32
local band, bor, bxor, bnot = library.band, library.bor, library.bxor, library.bnot
local lshift, rshift, arshift = library.lshift, library.rshift, library.arshift
local rotate = library.rol or library.lrotate

local hash = 0x811c9dc5
for i = -40, 40 do
  hash = bxor(rotate(hash, i), lshift(hash, i), rshift(hash + i * 2 ^ 30, 3), arshift(bnot(hash), i))
  hash = bor(band(hash, -2), i / 2)
  if i % 10 == 0 then io.write(hash, " ") end
end
print()
