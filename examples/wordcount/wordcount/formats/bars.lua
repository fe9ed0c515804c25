local WIDTH <const> = 30

return function(rows)
  for _, row in ipairs(rows) do
    print(("%-12s %5d %s"):format(row.word, row.count, ("#"):rep(math.ceil(WIDTH * row.count / rows[1].count))))
  end
end
