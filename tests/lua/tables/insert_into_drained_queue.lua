-- Making room for an element can move the whole array part.
for _, size in ipairs({ 32, 64, 128, 256 }) do
  for _, kept in ipairs({ 0, 2 }) do
    local queue = {}
    for i = 1, size do queue[i] = i end
    for i = kept + 1, size - 4 do queue[i] = nil end
    print(#queue)
    table.insert(queue, size - 3, "urgent")
    print(table.unpack(queue, size - 4, size + 2))
  end
end
