// Frond's WebAssembly module, whose other side is `src/playground.rs`.

export type Request =
  | { kind: "file"; name: string }
  | { kind: "run"; name: string; number: number; seed: string; tunings: [string, string][] }
  | { kind: "picture" | "download"; query: [string, string][] }
  | { kind: "catalog" };

export type Answer<Facts = unknown> = { facts: Facts & { refusal?: string }; body: Uint8Array<ArrayBuffer> };

type Exports = { memory: WebAssembly.Memory; reserve(length: number): number; answer(requestLength: number): void };

const NEEDS_MORE = "\n  = the frond command has more room, and may say more";

/** Starts an instance. After its function has thrown, it is of no more use. */
export async function instantiate(module: WebAssembly.Module, print: (text: string) => void) {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const bytes = (start: number, length: number) => new Uint8Array(exports.memory.buffer, start >>> 0, length >>> 0);
  const text = (start: number, length: number) => decoder.decode(bytes(start, length));
  let answer: Answer;
  let panic: string | undefined;
  const imports: WebAssembly.Imports = {
    page: {
      printed: (start: number, length: number) => print(text(start, length)),
      panicked: (start: number, length: number) => (panic = text(start, length)),
      answered: (facts: number, factsLength: number, body: number, bodyLength: number) =>
        (answer = { facts: JSON.parse(text(facts, factsLength)), body: bytes(body, bodyLength).slice() }),
    },
  };
  const exports = (await WebAssembly.instantiate(module, imports)).exports as Exports;

  function explained(crash: unknown): string {
    if (/stack|recursion/i.test(String(crash))) return `this is nested too deeply for a browser, or a macro expands without end${NEEDS_MORE}`;
    // An allocation that fails is the one trap that comes without a panic.
    const isTrap = crash instanceof WebAssembly.RuntimeError && /unreachable/i.test(crash.message);
    if (panic === undefined ? isTrap : /capacity overflow/.test(panic)) return `out of memory: a browser gives Frond no more${NEEDS_MORE}`;
    return `Frond could not go on: ${panic ?? crash}\n  = this is a fault in Frond, not in your script`;
  }

  return (request: Request, body: Uint8Array = new Uint8Array()): Answer => {
    try {
      const head = encoder.encode(JSON.stringify(request));
      const inbox = bytes(exports.reserve(head.length + body.length), head.length + body.length);
      inbox.set(head);
      inbox.set(body, head.length);
      exports.answer(head.length);
      return answer;
    } catch (crash) {
      throw new Error(`error: ${explained(crash)}`);
    }
  };
}
