-- The C modules that most applications need, as Debian builds them.
require "files"
require "grammars"
require "json"
require "sockets"
