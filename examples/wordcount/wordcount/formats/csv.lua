return function(rows)
  print("word,count")
  for _, row in ipairs(rows) do print(row.word .. "," .. row.count) end
end
