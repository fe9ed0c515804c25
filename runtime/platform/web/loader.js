// Follows Emscripten's code, which defines `instantiate`, and makes an ES module of it.

const inNode = typeof process === "object" && typeof process.versions?.node === "string";
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Thrown in JavaScript for an error in Lua. `value` is the error itself. */
export class LuaError extends Error {
  constructor(value) {
    super(typeof value === "string" ? value : "error object is not a string");
    this.value = value;
  }
}

// As in imports.hpp.
const [NIL, FALSE, TRUE, NUMBER, INTEGER, STRING, LIST, RECORD, EARLIER_TABLE, FUNCTION, OBJECT] = Array(11).keys();

/** Carries values between the two languages, as messages of tokens. */
class Bridge {
  #exposed;
  #callLua;
  #forgotten;
  #handles = new Map();
  #nextHandle = 1;
  #tokens = [];
  #position = 0;
  result;
  /** What has left Lua's calls without their knowing. No call can be made after it. */
  ending;

  constructor(exposed) {
    this.#exposed = exposed;
    this.#handles.set(0, () => exposed);
  }

  connect(call, release) {
    this.#callLua = call;
    this.#forgotten = new FinalizationRegistry(release);
    return this.#exposed !== undefined;
  }

  beginMessage() {
    this.#tokens = [];
    this.#position = 0;
  }

  take(token, number, read) {
    const size = token === STRING ? number : token === INTEGER ? 8 : 0;
    this.#tokens.push({ token, number, bytes: size > 0 ? read(size) : undefined });
  }

  next() {
    return this.#tokens[this.#position++];
  }

  lastBytes() {
    return this.#tokens[this.#position - 1].bytes;
  }

  release(handle) {
    this.#handles.delete(handle);
  }

  giveResult() {
    [this.result] = this.#read();
  }

  call(handle) {
    try {
      this.#write([this.#handles.get(handle).apply(this.#exposed, this.#read())]);
    } catch (error) {
      if (this.ending !== undefined) throw this.ending;
      this.#write([error instanceof LuaError ? error.value : String(error)]);
      return false;
    }
    if (this.ending !== undefined) throw this.ending;
    return true;
  }

  #wrap(handle) {
    const wrapper = (...values) => {
      if (this.ending !== undefined) throw new Error("the Lua program has ended", { cause: this.ending });
      this.#write(values);
      let succeeded;
      try {
        succeeded = this.#callLua(handle, values.length);
      } catch (ending) {
        throw (this.ending = ending);
      }
      const results = this.#read();
      if (!succeeded) throw new LuaError(results[0]);
      return results.length > 1 ? results : results[0];
    };
    this.#forgotten.register(wrapper, handle);
    return wrapper;
  }

  #read() {
    const tables = [];
    const one = () => {
      const { token, number, bytes } = this.next();
      switch (token) {
        case NIL: return undefined;
        case FALSE: return false;
        case TRUE: return true;
        case NUMBER: return number;
        case INTEGER: return new BigInt64Array(bytes.buffer)[0];
        case STRING: return decoder.decode(bytes);
        case EARLIER_TABLE: return tables[number];
        case FUNCTION: return this.#wrap(number);
        case OBJECT: return this.#handles.get(number);
      }
      const table = token === LIST ? [] : {};
      tables.push(table);
      for (let index = 0; index < number; ++index) {
        // An assignment would take the key "__proto__" for the prototype.
        const key = token === LIST ? index : one();
        Object.defineProperty(table, key, { value: one(), enumerable: true, writable: true, configurable: true });
      }
      return table;
    };
    const values = [];
    while (this.#position < this.#tokens.length) values.push(one());
    return values;
  }

  #write(values) {
    const tokens = [];
    const tables = new Map();
    const add = (token, number = 0, bytes = undefined) => tokens.push({ token, number, bytes });
    const one = (value) => {
      if (value === undefined || value === null) return add(NIL);
      if (typeof value === "boolean") return add(value ? TRUE : FALSE);
      if (typeof value === "number") return add(NUMBER, value);
      if (typeof value === "bigint") return add(INTEGER, 0, new Uint8Array(BigInt64Array.of(value).buffer));
      if (typeof value === "string") return one(encoder.encode(value));
      if (value instanceof Uint8Array) return add(STRING, value.length, value);
      if (tables.has(value)) return add(EARLIER_TABLE, tables.get(value));
      const isList = Array.isArray(value);
      if (isList || [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
        tables.set(value, tables.size);
        const items = isList ? Array.from(value) : Object.entries(value);
        add(isList ? LIST : RECORD, items.length);
        return (isList ? items : items.flat()).forEach(one);
      }
      this.#handles.set(this.#nextHandle, value);
      add(typeof value === "function" ? FUNCTION : OBJECT, this.#nextHandle++);
    };
    values.forEach(one);
    this.#tokens = tokens;
    this.#position = 0;
  }
}

function refuse(code) {
  throw Object.assign(new Error(code), { code });
}

/** A page has no files but its output. */
function filesOfPage() {
  const absent = () => refuse("ENOENT");
  return {
    open: absent, unlink: absent, rmdir: absent, rename: absent,
    read: () => 0,
    write: () => refuse("EBADF"),
    seek: () => refuse("ESPIPE"),
    close: () => {},
    folder: () => "/",
  };
}

async function filesOfNode() {
  const fs = await import("node:fs");
  // By the bits of Emscripten's C library.
  const flagNames = { 1: "O_WRONLY", 2: "O_RDWR", 64: "O_CREAT", 128: "O_EXCL", 512: "O_TRUNC", 1024: "O_APPEND" };
  // Node cannot seek, so this has the position in each file that could be.
  const opened = new Map();
  const move = (call, descriptor, bytes) => {
    const file = opened.get(descriptor);
    for (;;) {
      try {
        const size = call(descriptor, bytes, 0, bytes.length, file?.position ?? null);
        if (file !== undefined) file.position += size;
        return size;
      } catch (error) {
        if (error.code === "EOF") return 0;
        if (error.code !== "EAGAIN") throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  };
  return {
    open(path, bits, mode) {
      const flags = Object.entries(flagNames).reduce((all, [bit, name]) => all | (bits & bit && fs.constants[name]), 0);
      const descriptor = fs.openSync(path, flags, flags & fs.constants.O_CREAT ? mode : undefined);
      const status = fs.fstatSync(descriptor);
      const appends = (flags & fs.constants.O_APPEND) !== 0;
      if (status.isFile()) opened.set(descriptor, { position: 0, appends });
      return descriptor;
    },
    read: (descriptor, bytes) => move(fs.readSync, descriptor, bytes),
    write(descriptor, bytes) {
      const file = opened.get(descriptor);
      if (file?.appends) file.position = fs.fstatSync(descriptor).size;
      return move(fs.writeSync, descriptor, bytes);
    },
    seek(descriptor, offset, origin) {
      const file = opened.get(descriptor) ?? refuse("ESPIPE");
      const position = offset + [0, file.position, fs.fstatSync(descriptor).size][origin];
      return position >= 0 ? (file.position = position) : refuse("EINVAL");
    },
    close(descriptor) {
      opened.delete(descriptor);
      fs.closeSync(descriptor);
    },
    unlink: fs.unlinkSync,
    rmdir: fs.rmdirSync,
    rename: fs.renameSync,
    folder: process.cwd,
  };
}

/** Hands what is written to the descriptor to `take`, as text. */
function redirected(files, descriptor, take) {
  const stream = new TextDecoder("utf-8", { ignoreBOM: true });
  const write = (to, bytes) => {
    if (to !== descriptor) return files.write(to, bytes);
    take(stream.decode(bytes.slice(), { stream: true }));
    return bytes.length;
  };
  return take !== undefined ? { ...files, write } : files;
}

function byLines(log) {
  let waiting = "";
  return (text) => {
    const lines = (waiting + text).split("\n");
    waiting = lines.pop();
    lines.forEach((line) => log(line));
  };
}

async function readModule() {
  const url = new URL(new URL(import.meta.url).pathname.replace(/(\.m?js)?$/, ".wasm"), import.meta.url);
  if (url.protocol === "file:" && inNode) return (await import("node:fs")).readFileSync(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

async function run({ name = "lua", args = [], js, wasm, stdout, stderr, env = inNode ? process.env : {} }) {
  const bytes = new Uint8Array(wasm ?? (await readModule()));
  const compiled = await WebAssembly.compile(bytes);
  let files = inNode ? await filesOfNode() : filesOfPage();
  files = redirected(files, 1, stdout ?? (inNode ? undefined : byLines(console.log)));
  files = redirected(files, 2, stderr ?? (inNode ? undefined : byLines(console.error)));
  const bridge = new Bridge(js);
  const digest = () => bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0);
  let status = 0;
  const instance = await new Promise((resolve, reject) => {
    instantiate({
      host: { bridge, files, digest, environment: env },
      thisProgram: name,
      noInitialRun: true,
      instantiateWasm(imports, receive) {
        WebAssembly.instantiate(compiled, { ...imports, asyncify: imports.env }).then(receive, reject);
        return {};
      },
      quit(code, thrown) {
        status = code;
        throw thrown;
      },
    }).then(resolve, reject);
  });
  try {
    status = instance.runMain(args);
    if (js === undefined || status !== 0) instance.exit(status);
  } catch (thrown) {
    bridge.ending = thrown;
    if (thrown instanceof RangeError) throw new LuaError("stack overflow: the engine's stack is full");
    if (!(thrown instanceof instance.ExitStatus)) throw thrown;
  }
  return { status, result: bridge.result };
}

/** Runs the script, and resolves to what it returns. docs/targets.md has the options. */
export default async function start(options = {}) {
  const { status, result } = await run({ js: {}, ...options });
  if (status !== 0) throw Object.assign(new Error(`the Lua program has ended with status ${status}`), { status });
  return result;
}

/** Node's own thread has too little stack for the recursion that Lua allows, so a worker runs the program. */
async function runAsCommand() {
  const { Worker, isMainThread, workerData } = await import("node:worker_threads");
  if (!isMainThread) {
    if (workerData?.luapp === import.meta.url) process.exit((await run(workerData)).status);
    return;
  }
  const [{ realpathSync, existsSync }, { fileURLToPath }] = [await import("node:fs"), await import("node:url")];
  const [, name, ...args] = process.argv;
  const own = import.meta.url.startsWith("file:") ? realpathSync(fileURLToPath(import.meta.url)) : undefined;
  if (name === undefined || !existsSync(name) || realpathSync(name) !== own) return;
  const options = { workerData: { luapp: import.meta.url, name, args }, resourceLimits: { stackSizeMb: 96 } };
  // With the two streams left to the worker, Node does not make their descriptors non-blocking.
  const worker = new Worker(own, { ...options, stdout: true, stderr: true, trackUnmanagedFds: false });
  worker.on("error", (error) => console.error(`${name}: ${error.message}`));
  worker.on("exit", (status) => process.exit(status));
}

if (inNode) await runAsCommand();
