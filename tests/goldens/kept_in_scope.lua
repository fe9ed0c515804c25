-- `lock` is never read again, and is still a root during the call. `count` is not.
local function critical(lock, count)
  print(count)
  return true
end
return coroutine.wrap(critical)
