// The module's imports, as a library of Emscripten's: those of imports.hpp, and the C library's system calls.
// `Module.host` is what loader.js provides.
mergeInto(LibraryManager.library, {
  // Errors and stacks.

  $leaving: {},
  luapp_invoke_catching__deps: ["$leaving"],
  luapp_invoke_catching: function (body, data) {
    try {
      getWasmTableEntry(body)(data);
    } catch (thrown) {
      if (thrown !== leaving) throw thrown;
    }
  },
  luapp_throw__deps: ["$leaving"],
  luapp_throw: function () {
    throw leaving;
  },
  luapp_engine_has_room: function (bytes) {
    try {
      // Each argument takes a word of the stack.
      (function () {}).apply(null, new Array(bytes >>> 3));
      return true;
    } catch (overflow) {
      return false;
    }
  },
  luapp_digest_of_module: function () {
    return Module.host.digest();
  },

  // Only a module that makes no coroutine still has these.
  start_unwind: "abort",
  stop_unwind: "abort",
  start_rewind: "abort",
  stop_rewind: "abort",

  // Values.

  luapp_connect: function (entries) {
    const entry = (index) => getWasmTableEntry(HEAPU32[(entries >>> 2) + index]);
    return Module.host.bridge.connect(entry(0), entry(1));
  },
  luapp_begin_message: function () {
    Module.host.bridge.beginMessage();
  },
  luapp_send: function (token, number, bytes) {
    Module.host.bridge.take(token, number, (size) => HEAPU8.slice(bytes >>> 0, (bytes >>> 0) + size));
  },
  luapp_receive: function (number) {
    const next = Module.host.bridge.next();
    HEAPF64[number >>> 3] = next.number;
    return next.token;
  },
  luapp_receive_bytes: function (bytes) {
    HEAPU8.set(Module.host.bridge.lastBytes(), bytes >>> 0);
  },
  luapp_call: function (handle) {
    return Module.host.bridge.call(handle);
  },
  luapp_release: function (handle) {
    Module.host.bridge.release(handle);
  },
  luapp_give_result: function () {
    Module.host.bridge.giveResult();
  },

  // Files. Emscripten's own file system is larger than the rest of a small program.

  $errorNumbers: {
    EACCES: 2, EBADF: 8, EEXIST: 20, EINVAL: 28, EIO: 29, EISDIR: 31, ELOOP: 32, EMFILE: 33, ENAMETOOLONG: 37,
    ENOENT: 44, ENOSPC: 51, ENOTDIR: 54, ENOTEMPTY: 55, EPERM: 63, EPIPE: 64, EROFS: 69, ESPIPE: 70, EXDEV: 75,
  },
  // What the call returns, or the number of its error negated.
  $withFiles__deps: ["$errorNumbers"],
  $withFiles: function (call) {
    try {
      return call(Module.host.files) || 0;
    } catch (error) {
      if (typeof error.code !== "string") throw error;
      return -(errorNumbers[error.code] || errorNumbers.EIO);
    }
  },
  $transfer__deps: ["$withFiles"],
  $transfer: function (method, descriptor, parts, count, total) {
    let sum = 0;
    const failure = withFiles((files) => {
      for (let word = parts >>> 2; count-- > 0; word += 2) {
        const part = HEAPU8.subarray(HEAPU32[word], HEAPU32[word] + HEAPU32[word + 1]);
        const size = part.length > 0 ? files[method](descriptor, part) : 0;
        sum += size;
        // Reading on might wait for a terminal.
        if (size < part.length || (method === "read" && size > 0)) break;
      }
    });
    HEAPU32[total >>> 2] = sum;
    return -failure;
  },
  fd_read__deps: ["$transfer"],
  fd_read: function (descriptor, parts, count, total) {
    return transfer("read", descriptor, parts, count, total);
  },
  fd_write__deps: ["$transfer"],
  fd_write: function (descriptor, parts, count, total) {
    return transfer("write", descriptor, parts, count, total);
  },
  fd_seek__deps: ["$withFiles"],
  fd_seek: function (descriptor, offset, origin, position) {
    return -withFiles((files) => {
      HEAP64[position >>> 3] = BigInt(files.seek(descriptor, Number(offset), origin));
    });
  },
  fd_close__deps: ["$withFiles"],
  fd_close: function (descriptor) {
    return -withFiles((files) => files.close(descriptor));
  },
  __syscall_open__deps: ["$withFiles"],
  __syscall_open: function (path, flags, more) {
    return withFiles((files) => files.open(UTF8ToString(path), flags, HEAPU32[more >>> 2]));
  },
  __syscall_unlink__deps: ["$withFiles"],
  __syscall_unlink: function (path) {
    return withFiles((files) => files.unlink(UTF8ToString(path)));
  },
  __syscall_rmdir__deps: ["$withFiles"],
  __syscall_rmdir: function (path) {
    return withFiles((files) => files.rmdir(UTF8ToString(path)));
  },
  __syscall_rename__deps: ["$withFiles"],
  __syscall_rename: function (from, to) {
    return withFiles((files) => files.rename(UTF8ToString(from), UTF8ToString(to)));
  },
  __syscall_getcwd__deps: ["$withFiles"],
  __syscall_getcwd: function (room, size) {
    return withFiles((files) => stringToUTF8(files.folder(), room, size) + 1);
  },

  // The process.

  $getEnvStrings: function () {
    const asBytes = (text) => String.fromCharCode.apply(null, new TextEncoder().encode(text));
    return Object.entries(Module.host.environment).map((pair) => asBytes(pair.join("=")));
  },
  system: function (command) {
    const notFound = 127;
    return command === 0 ? 0 : notFound << 8;
  },
});
