-- Loads and runs each line below, and prints what comes of it. "=" stands for "return", and "@@" for a line break.
local snippets = [====[
x = = 1
x = 1 1
for i 1
for i=1,2 print(i) end
if x then@@@@
x = "abc
x = "abc@@"
x = [[abc
--[[ abc
x = [=[ [[ ]] ]=] return x
x = [[ [[ ]] return x
--[[ [[ ]] return 1
x = [= a
="\q\x41\z  a\u{41}"
="\xZ"
="a\256"
="a\300b"
="\u{110000}"
="\u{d800}"
="\u{"
="\u41"
="a\
=0x
=1e
=1..2
=3x
=3e+x
=0x1p4, 0x.8, 0xA.8p1
=0x1p-1
=0xe+1
=1.e1,.5e-1
=0b101
=1_000
=0xffffffffffffffffff
=9007199254740993
=1e309
=1 // 2
=1 & 2
=1 << 2
=~1
x = 1 ~ 2
goto a
goto = 1 return goto
local goto = 1
::a:: ::a::
do ::a:: end ::a:: return 1
::a:: do ::a:: end return 1
goto a local x ::a:: print(x)
do goto a local x ::a:: end return 1
do goto a local x ::a:: ; end return 1
::a:: ; ::b::
goto a@@@@@@x=1@@@@
function f()@@goto a@@@@end@@@@x=1
break
function f()@@ break@@ @@end@@x=1
while true do break x=1 end return 1
while true do break; end return 1
;
x=1;;y=2
do ; end
return;
return 1;;
f@@(1)
x
x.y
x y
f() = 1
(x) = 1
a.b:c = 1
x, f() = 1
x = }
x = @
x = $
function f(1) end
function f(a,) end
function f(...,a) end
function f() return ... end
function a.b:c.d() end
local function 1
local 1
local x <const> = 1
x = {1,2
x = {1@@,2
x = (1@@@@
f(1@@@@
x = a.1
x = a.end
a:b
a:b c
for i=1 do end
for a,b=1,2 do end
repeat@@@@
x = 1 end
x = "a" "b" "c" = 2
x = 1 "ab\n" 
x = 1 [[ab]] 
=(loadstring or load)("x = \1")
=(loadstring or load)("x = \0")
=(loadstring or load)("x = \200")
=(loadstring or load)("x = \127")
=(loadstring or load)("local a"..(",a"):rep(200))
=(loadstring or load)("function f()\nlocal a"..(",a"):rep(200).." end")
=(loadstring or load)("x="..("("):rep(300),"=c")
=(loadstring or load)(("do "):rep(300),"=c")
=(loadstring or load)("f("..("1,"):rep(300).."1)","=c")
local s,u="","" for i=1,61 do s=s.."local a"..i.." " u=u.."+a"..i end return (loadstring or load)(s.."\nreturn function() return 1"..u.." end","=c")
=(loadstring or load)("\239\187\191return 1")
=(loadstring or load)("#!x\nreturn 1")
=(loadstring or load)("x=",("a"):rep(100))
=(loadstring or load)("x=","@"..("a"):rep(100))
=(loadstring or load)("x=","="..("a"):rep(100))
=(loadstring or load)("x=","ab\rc")
=(loadstring or load)("x=","ab\tc")
=P((loadstring or load)("error'x'",("a"):rep(100)))
=P((loadstring or load)("error'x'","@"..("a"):rep(100)))
=P((loadstring or load)("error'x'","="..("a"):rep(100)))
=P((loadstring or load)("error'x'","ab\nc"))
local function f(...) local x=... return arg==nil end return f(5,6)
local _ENV={x=5} return x
=_ENV
local a={} return a.b.c
local a="x" return a@@+@@@@1
local a={} return a@@..@@@@"x"@@@@
local a={} return -@@@@a@@
local a={} return a@@<@@@@1@@@@
local a={} a.x@@.y@@(@@1@@)
local a={} a@@:y@@(@@1@@)
for i=1,@@"x"@@do@@end
for i in@@5@@do@@end
local t={} t@@.x@@.y@@=@@1@@@@

=x.y
=x()
=x+1
=1+{}
="a"+1
="10"+1,"0x10"+0," 1e1 "*1,-"2"
local s="a" return s+1
local a,b=1,{} return a..b
=("x")()
local t={} return t[1].x
local t,k={},"a" return t[k].x
local t={} t:m()
local u return (function() return u.x end)()
=#5
=-{}
=1<"2"
={}<{}
=nil<nil
local t={} t[nil]=1
local t={} t[0/0]=1
=rawset({},nil,1)
for i="a",1 do end
for i=1,{} do end
for i=1,2,{} do end
for i={},{},{} do end
local t={} for i="1","2" do t[#t+1]=type(i) end return table.concat(t)
local n=0 for i=1,2,0 do n=n+1 if n>3 then break end end return n
local n=0 for i=2,1,0 do n=n+1 if n>3 then break end end return n
local n=0 for i=1,1,0 do n=n+1 if n>3 then break end end return n
local z=0 local n=0 for i=1,2,-z do n=n+1 if n>3 then break end end return n
local n=0 for i=1,0/0 do n=n+1 if n>3 then break end end return n
local n=0 for i=2,1,0/0 do n=n+1 if n>3 then break end end return n
local z=0 for i=-z,0 do return 1/i end
for i=0.1,1,1e17 do return i end
for i=1,10,1/0 do return i end
for k in 5 do end
for k in nil do end
=-0,0,1/-0
=0,-0
local a,b=2^53,1 return a+b,a*a,1e15,1e14,123456789012345678,2^63,-2^63,0.1,1e100,3.0
=string.format("%.17g %.17g %.17g",1.1^13,1.7^-13,10^308)
=setmetatable({},{__name="X"})+1
=tostring(setmetatable({},{__name="X"}))
=#setmetatable({},{__len=function() return 5 end})
=setmetatable({},{__call=setmetatable({},{__call=function() return 1 end})})()
local t=setmetatable({},{__call=5}) return t()
local t={} setmetatable(t,{__index=t}) return t.x
local t={} setmetatable(t,{__newindex=t}) t.x=1
local t={x=1} for i=1,99 do t=setmetatable({},{__index=t}) end return t.x
=setmetatable({},{__lt=function() return true end})<1
=setmetatable({},{__lt=function() return true end})<setmetatable({},{__lt=function() return true end})
=setmetatable({},{__lt=function() return true end})<{}
local f=function() return true end return setmetatable({},{__lt=f})<=setmetatable({},{__lt=f})
=setmetatable({},{__eq=function() return true end})==setmetatable({},{__eq=function() return true end})
=setmetatable({},{__eq=function() return true end})=={}
=-setmetatable({},{__unm=function(...) return select('#',...)..type((select(2,...))) end})
local p=newproxy(true) getmetatable(p).__len=function(...) return select('#',...)..type((select(2,...))) end return #p
=setmetatable({},{__index=function() return debug.getinfo(1,"n").name,1 end}).x
=setmetatable({},{__index=function() return debug.getinfo(1,"n").namewhat end}).x
for a,b in function() local i=debug.getinfo(1,"n") return i.name or "nil",i.namewhat end do return a,b end
=setmetatable({},{__index=string.rep}).x
for a in string.rep,{} do end
=coroutine.yield()
local x=coroutine.yield() return x
=coroutine.wrap(function() return pcall(coroutine.yield,1) end)()
=coroutine.wrap(function() return setmetatable({},{__index=function() coroutine.yield(1) end}).x end)()
=coroutine.wrap(function() for i in function() coroutine.yield(1) end do end end)()
=coroutine.wrap(function() for i in coroutine.yield,1 do end end)()
=coroutine.wrap(function() setmetatable({},{__call=function() coroutine.yield(1) end})() end)()
=coroutine.wrap(function() table.sort({1,2,3},function() coroutine.yield(1) end) end)()
=coroutine.wrap(function() tostring(setmetatable({},{__tostring=function() coroutine.yield(1) end})) end)()
=coroutine.wrap(function() local x=setmetatable({},{__concat=function() coroutine.yield(1) end}).."x" end)()
=coroutine.running()
=coroutine.wrap(function() return coroutine.running() end)()
=coroutine.create(print)
=coroutine.wrap(1)
=coroutine.resume(1)
=coroutine.status(1)
=coroutine.resume(coroutine.create(function() return coroutine.resume((coroutine.running())) end))
local a,b a=coroutine.create(function() return coroutine.resume(b) end) b=coroutine.create(function() return coroutine.resume(a) end) return coroutine.resume(a)
local f=coroutine.wrap(function() end) f() f()
local f=coroutine.wrap(function() error("x") end) f()
error(5)
error(nil)
error()
error("x",2)
local function f() error("x",2) end local function g() return f() end g()
local function f() error("x",3) end local function g() return f() end@@ g()
local function f() return error("x") end@@ f()
local function f() return error("x",2) end@@local function g()@@ f() end@@ g()
local function f() return string.rep() end@@ f()
assert(false)
assert(false,"m")
assert(nil,5)
assert(false,{})
assert(false,nil)
assert()
=xpcall(function(...) return select('#',...) end,print,1,2)
=xpcall(print)
=xpcall(error,5)
=xpcall(error,error)
=pcall()
=pcall(nil)
=pcall(string.rep)
=pcall(io.stdout.write,1)
local x=("x"):rep({})
local x=io.stdout.write(1)
local t={rep=string.rep} local x=t:rep(1)
local p=newproxy(true) local g getmetatable(p).__gc=function() error("boo") end p=nil collectgarbage() return 1
setmetatable({},{__gc=function() error("boo") end}) collectgarbage() return 1
local x=newproxy({})
local x=newproxy(io.stdout)
=getmetatable(newproxy()),getmetatable(newproxy(false)),getmetatable(newproxy(newproxy(true)))

=tonumber("ff",16),tonumber("-ff",16),tonumber("0xff",16),tonumber(11,2),tonumber("1.5",10),tonumber(" 11 ",2),tonumber("+1",2),tonumber(("f"):rep(20),16),tonumber("",2),tonumber("-0",2)
=(tonumber({},10))
=(tonumber({},2))
=(tonumber("1",1))
=(tonumber())
=(tostring())
=tostring(setmetatable({},{__tostring=function() return 1 end})),tostring(setmetatable({},{__tostring=function() return {} end}))
=tostring(setmetatable({},{__tostring=function() return "a","b" end}))
print(setmetatable({},{__tostring=function() return {} end}))
=(select(0))
=(select(-2,1))
=select(1.9,1,2)
=(select("x"))
=(pairs())
=(pairs(1))
=(ipairs("x"))
=(ipairs(nil))
=(next({},1))
=(next())
local f=ipairs{} return f({},0)
local f=ipairs{} return (f(1,0))
local n=0 for i in ipairs(setmetatable({},{__index={1,2}})) do n=n+1 end return n
=(setmetatable({}))
=(setmetatable({},1))
=(rawlen(1))
=(rawget(1))
=(rawequal(1))
=(type())
=unpack({1,2,3},1.9,2.9)
=(unpack())
=(unpack({},1,1e8))
=select('#',unpack({},1,7999))
=select('#',unpack({},1,8001))
=unpack(setmetatable({1},{__len=function() return 2 end,__index={5,6}}))
=collectgarbage("count")>0,select('#',collectgarbage("count")),collectgarbage("setpause",150),collectgarbage("setpause",200),collectgarbage("setstepmul",200),collectgarbage("stop"),collectgarbage("restart"),collectgarbage()
=(collectgarbage("isrunning"))
=collectgarbage("generational"),collectgarbage("incremental"),collectgarbage("setmajorinc",100)
=gcinfo()%1
=(load("return 1"))
=load(function() return 1,2 end and function() return {} end)
=load(function() error("x") end)
=(loadstring(function() end))
=loadstring("return 1","a","b")
=loadstring("return x","a","t",{x=1})()
=loadstring(12)
=loadfile("/nonexistent")
=dofile("/nonexistent")
=(getfenv(100))
=(getfenv(-1))
=getfenv(print)==_G,getfenv(0)==_G,getfenv()==_G
=(setfenv(print,{}))
=(setfenv(1,1))
=(setfenv({},{}))
=setfenv(0,_G)
local function f() return getfenv(2) end local function g() return f() end return g()
local function f() return (getfenv(2)) end local function g() return f() end return (g())
=(debug.setfenv(1,{}))
=debug.setfenv(newproxy(),{})
local function f() module("a.b.c",package.seeall) return _NAME,_PACKAGE,_M==a.b.c end return f()
zz=1 local function f() module("zz.b") end f()
=pcall(module,"q")
local function f() return select('#',module("m2")) end return P(f)
package.preload.ar=function(...) return select('#',...) end return require"ar"
local l=package.loaders package.loaders=1 local a,b=pcall(require,"zzz") package.loaders=l return b:sub(1,50)
local l=package.preload package.preload={pq=function() return 1 end} local a,b=pcall(require,"pq") package.preload=l return a
=package.searchpath("a","?.x;;?.y")
=(table.insert({},1,2,3))
local t={} table.insert(t,5,1) return t[5]
local t={1,2} table.insert(t,0,9) return t[0],t[1],t[2],t[3]
local t={1,2} table.insert(t,-1,9) return t[-1],t[0],t[1],t[2],t[3]
=table.remove({})
=table.remove({1},5)
=table.remove({1},2)
=table.remove({[0]=1},0)
=table.remove({[0]=1})
local t={1,2} return table.remove(t,0),t[1],t[2],t[0]
local t={1,2} return table.remove(t,-1),t[1],t[2],t[0]
=(table.remove(1))
=(table.remove({},{}))
=(table.concat({1,{}}))
=(table.concat({1},"",1,2))
=(table.concat({},{}))
=table.concat(setmetatable({1,2},{__len=function() return 1 end}))
=(table.concat(setmetatable({1,2},{__len=function() return "x" end})))
=(table.concat(io.stdout))
table.sort({3,1,2,4,5},function() return true end)
table.sort({1,2},1)
table.sort({},1)
table.sort({1,"a"})
local t={} for i=1,12 do t[i]={i%3,i} end table.sort(t,function(a,b) return a[1]<b[1] end) for i=1,12 do t[i]=t[i][2] end return table.concat(t," ")
local t={} for i=1,300 do t[i]={i%3,i} end table.sort(t,function(a,b) return a[1]<b[1] end) for i=1,12 do t[i]=t[i][2] end return table.concat(t," ",1,12)
=table.maxn({1,[2.5]=1,[-3]=1}),table.maxn{}
=table.getn({1,2})
table.setn({},1)
=table.foreach({1},function(k,v) return k+v,1 end),table.foreachi({5},function(k,v) return k+v end),table.foreach({},print)
table.foreach({},1)
=table.move({1,2,3},1,3,2)[4]
=table.move(setmetatable({},{__index={1}}),1,1,1,{})[1]
=("x"):rep(2,","),("x"):rep(2.9),("x"):rep(-1)
=(string.char(256))
=string.char(65.9)
=(("x"):rep(1e4):byte(1,-1))
=("abc"):find("",10)
=("abc"):match("",10)
=("abc"):find("b",-10)
=("a\0b"):find("\0b"),("a\0b"):match(".\0."),("a\0b"):find("%z"),("a g"):find("%g",2),("a\0b"):find("[\0]")
=("abc"):gsub("%w*","x")
=("a b"):gsub("%w*","x")
=("abc"):gsub("","-")
local t={} for w in ("a b"):gmatch"%w*" do t[#t+1]=w end return table.concat(t,"|")
=("abc"):gsub("b","%x")
=("abc"):gsub("b","x%")
=(("abc"):gsub("b","%2"))
=(("abc"):gsub("b",true))
=(("abc"):gsub("b",{b={}}))
=(("abc"):find("%1"))
=(("abc"):find("%0"))
=(("abc"):find("%b"))
=(("abc"):find("%f"))
=(("abc"):find("(a"))
=(("abc"):match("a)"))
=(("abc"):find("[a"))
=(("abc"):find("%"))
=(("a"):rep(300):find(("a?"):rep(300)))
=string.format("%d %d %x %5.1f %c %i %o %u",3.9,-3.9,-1,0.25,65.5,2^53,8,-1)
=string.format("%d",2^63)
=string.format("%x",2^63)
=string.format("%x",2^64)
=string.format("%x",-1.5)
=string.format("%.0f %.0f %.1f %.2f %.0e %.1g %g",0.5,2.5,0.25,0.125,25,25,1234565)
=tostring(1234567890123.5),tostring(12345678901234.5),tostring(0.5^20*100001), 100000000000005, 100000000000015
=string.format("%a",1.5)
=(string.format("%F",1.5))
=string.format("%p",nil)
=string.format("%p %p",{},1)
=(string.format("%y",1))
=(string.format("%d"))
=(string.format("%100d",1))
=(string.format("%------d",1))
=string.format("%s %s",nil,true)
=string.format("%s",setmetatable({},{__tostring=function() return "t" end}))
=string.format("%s|%5s|%.2s|%c","a\0b","a\0b","a\0b",0)
=#string.format("%s",("a\0"):rep(60))
=string.format("%q","a\r\0\1\0001\n\127\200")
=string.format("%q",1.5)
=(string.format("%q",nil))
=(string.format("%q",{}))
=(string.dump(print))
=string.gfind==string.gmatch,math.mod==math.fmod,unpack==table.unpack,load==loadstring
=math.modf(1/0)
=math.log(8,2),math.atan(1,2),math.ldexp(1,2.9)
=math.log(1000,10)==3,math.log(2^29,2)==29,("%.17g %.17g"):format(math.deg(0.7),math.rad(33.3))
=(math.atan2(1))
=(math.max())
=(math.max(1,{}))
=(math.fmod({},{}))
=math.random(),math.random(100),math.random(5,10)
math.randomseed(42) return math.random(),math.random(100),math.random(5,10)
math.randomseed(-1.7) return math.random()
math.randomseed(2^40+5) return math.random()
=(math.random(0))
=(math.random(2,1))
math.randomseed(1) return math.random(1,2,3)
math.randomseed(1) return math.random(1.5),math.random(1.5,3.5),math.random(2^40)
=(math.randomseed())
=os.rename("/nonexistent","/x")
=os.date("!%Y",1.5),os.date("!%Y",2^60)
=os.difftime(5),os.difftime(5.9,1.2)
=io.open("/nonexistent")
=(io.lines("/nonexistent"))
=(io.input("/nonexistent"))
=io.write()
=io.tmpfile():write("x")
=io.tmpfile():flush(),io.flush()
=(io.tmpfile():read("l"))
=(io.tmpfile():read("*L"))
=(io.tmpfile():read("*x"))
=(io.tmpfile():read({}))
local f=io.tmpfile() f:write("a\nb\n") f:seek"set" return f:lines(1,1)()
local f=io.tmpfile() f:write("inf 0x1p4 1e 12") f:seek"set" return f:read("*n","*n","*n","*n")
local f=io.tmpfile() f:close() return tostring(f),pcall(f.read,f)
=io.stdout:close()
=(io.read(nil))
local function f() return (debug.getinfo(1,"n").name) end local function g() return f() end return (g())
=(debug.getinfo(1,"X"))
=(debug.getinfo({}))
=debug.getupvalue(string.gmatch("a","a"),1)
=debug.getlocal(function(a) end,1)
=debug.setmetatable({},nil)
=debug.setmetatable(1)
=debug.gethook()
=debug.setuservalue(io.tmpfile(),1)
=debug.setuservalue(io.tmpfile())
=bit32.band(1.5,3),bit32.bor(2.5),bit32.bor(-1.5),bit32.bor(2^40+1),bit32.bor(2^53+2),bit32.lshift(1,1.9),bit32.bor("3"),bit32.bor(2^60+2^10)
=bit.tobit(1.5),bit.tobit(2.5),bit.tobit(2^40+1),bit.tobit(2^53+2),bit.lshift(1,33),bit.rshift(-1,0),bit.tohex(255,-2),bit.tohex(-1),bit.tohex(1,0),bit.tohex(1,12),bit.band("3",1),bit.tobit(0/0),bit.tobit(1/0),bit.lshift(1,1.5)
=(bit.band())
=(bit.lshift(1))
]====]

local function show(value)
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n"):gsub("0x%x%x%x%x%x+%f[^%x.p]", "ADDRESS"):gsub(("0"):rep(4) .. ("%x"):rep(12) .. "%f[ \"\\]", "ADDRESS")) end
  if type(value) == "number" or type(value) == "boolean" or value == nil then return tostring(value) end
  return type(value)
end

local function show_all(...)
  local shown = {}
  for i = 1, select("#", ...) do shown[i] = show((select(i, ...))) end
  return table.concat(shown, ", ")
end

P = pcall
for line in snippets:gmatch "[^\n]+" do
  local chunk, fault = loadstring(line:gsub("@@", "\n"):gsub("^=", "return "), "=c")
  io.write(line:sub(1, 40), " --> ", chunk and show_all(pcall(chunk)) or show(fault), "\n")
end
