-- Both ends of each connection are in this process, on the loopback interface.
local socket = require "socket"
local mime = require "mime"

local loopback, patience = "127.0.0.1", 60

local server = assert(socket.bind(loopback, 0))
server:settimeout(patience)
local client = assert(socket.connect(loopback, (select(2, server:getsockname()))))
local peer = assert(server:accept())
client:settimeout(patience)

local serve = coroutine.wrap(function()
  peer:settimeout(0)
  coroutine.yield(peer:receive())
  peer:settimeout(patience)
  for line in function() return (peer:receive()) end do
    coroutine.yield(peer:send(mime.b64(line) .. "\n"))
  end
  return "hung up"
end)

print(serve())
for _, line in ipairs { "hello", ("x"):rep(9000) } do
  assert(client:send(line .. "\n"))
  print(socket.select({ peer, server }, nil, patience)[1] == peer, serve(), mime.unb64(client:receive()) == line)
end
client:close()
print(serve(), client:send "late")

local receiver, sender = socket.udp(), socket.udp()
receiver:settimeout(patience)
assert(receiver:setsockname(loopback, 0))
assert(sender:sendto("datagram", receiver:getsockname()))
print(receiver:receive())

print(socket.protect(function() socket.try(nil, "refused") end)())
print(pcall(server.send, server, "text"))
