export { BuiltinEngineFactory } from './builtin.engine.js';
export { OpaWasmEngineFactory } from './opa-wasm.engine.js';
export { regoBundle, regoFileName } from './opa/bundle.js';
export { OpaCompiler } from './opa/compiler.js';
export { buildOpa, findOpa, hasGo, OPA_VERSION, type OpaBuildOptions } from './opa/installation.js';
