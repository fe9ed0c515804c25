for value in { _VERSION } do print(value) end
