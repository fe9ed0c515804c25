// Stands inside Emscripten's code, and gives loader.js what it needs of that. Emscripten's own call of `main`
// would end the program after it.
Module.runMain = (words) => {
  const pointers = [thisProgram, ...words].map(allocateUTF8);
  const list = _malloc(4 * (pointers.length + 1));
  HEAPU32.set([...pointers, 0], list >>> 2);
  return _main(pointers.length, list);
};
// Emscripten calls this at exit, and would define it with the output that library.js replaces.
var flush_NO_FILESYSTEM = () => _fflush(0);
Module.exit = (status) => exit(status);
Module.ExitStatus = ExitStatus;
