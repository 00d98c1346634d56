// Z3's own WebAssembly build, called synchronously with SMT-LIB text. Keep its settings in step
// with those of the native Z3, in src/host/z3.

type Pointer = number;

interface Emscripten {
  ccall(name: string, result: string | null, types: string[], values: unknown[]): never;
}

interface Options {
  instantiateWasm(
    imports: WebAssembly.Imports,
    done: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
  ): void;
}

/** Defined by Z3's script, which `Z3.start` loads. */
declare function initZ3(options: Options): Promise<Emscripten>;

const SETTINGS = { memory_max_size: "350", "tactic.default_tactic": "smt" };

export class Z3 {
  private readonly contexts = new Map<number, Pointer>();

  private constructor(private readonly z3: Emscripten) {
    for (const setting of Object.entries(SETTINGS))
      z3.ccall("Z3_global_param_set", null, ["string", "string"], setting);
  }

  static start(script: string, module: WebAssembly.Module): Promise<Z3> {
    importScripts(script);
    return new Promise((resolve, reject) => {
      const options: Options = {
        instantiateWasm: (imports, done) =>
          void WebAssembly.instantiate(module, imports)
            .then((instance) => done(instance, module))
            .catch(reject),
      };
      initZ3(options).then((z3) => resolve(new Z3(z3)), reject);
    });
  }

  run(index: number, anew: boolean, commands: string): string {
    const old = this.contexts.get(index);
    if (anew && old) this.call("Z3_del_context", old);
    const context = anew || !old ? this.newContext() : old;
    this.contexts.set(index, context);
    return this.z3.ccall(
      "Z3_eval_smtlib2_string",
      "string",
      ["number", "string"],
      [context, commands],
    );
  }

  private newContext(): Pointer {
    const config = this.call("Z3_mk_config");
    const context = this.call("Z3_mk_context_rc", config);
    this.call("Z3_del_config", config);
    // Errors are part of the output. The usual handler would end the worker.
    this.call("set_noop_error_handler", context);
    return context;
  }

  private call(name: string, ...pointers: Pointer[]): Pointer {
    return this.z3.ccall(
      name,
      "number",
      pointers.map(() => "number"),
      pointers,
    );
  }
}
