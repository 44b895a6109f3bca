// A worker, seen from the page. Ending it is the only way to interrupt it: sharing memory with it would need headers
// that not every host can send.

import type { Answer, Request } from "./module.js";
import type { News, Order } from "./worker.js";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch("frond.wasm.gz");
  if (!response.ok) throw new Error(`status ${response.status}`);
  const fetched = await response.blob();
  // A host may have had the browser unpack it already.
  const isPacked = new Uint8Array(await fetched.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const unpacked = isPacked ? new Response(fetched.stream().pipeThrough(new DecompressionStream("gzip"))) : fetched;
  return WebAssembly.compile(await unpacked.arrayBuffer());
}

/** The worker's own code is kept too, so that the playground goes on without a connection. */
async function load(): Promise<[WebAssembly.Module, string]> {
  const code = fetch("worker.js").then((response) => response.text());
  const [module, text] = await Promise.all([compile(), code]);
  return [module, URL.createObjectURL(new Blob([text], { type: "text/javascript" }))];
}

let loading: ReturnType<typeof load> | undefined;

function loaded() {
  return (loading ??= load().catch((cause) => {
    loading = undefined;
    throw new Error(`error: Frond could not be loaded: ${cause.message}`);
  }));
}

/** One is always started ahead, since that takes longer than most scripts do. */
let spare: Worker | undefined;

function freshWorker(module: WebAssembly.Module, code: string): Worker {
  const started = () => {
    const worker = new Worker(code);
    worker.postMessage(module);
    return worker;
  };
  const worker = spare ?? started();
  spare = started();
  return worker;
}

export const stopped = () => new DOMException("stopped", "AbortError");

export class Instance {
  /** What has ended it. */
  end: Error | undefined;
  #worker: Promise<Worker>;
  #waiting: { resolve(answer: Answer): void; reject(failure: Error): void }[] = [];

  constructor(printed: (output: string) => void = () => {}) {
    this.#worker = loaded().then(([module, code]) => {
      const worker = freshWorker(module, code);
      worker.onerror = () => this.stop(new Error("error: Frond's worker has failed"));
      worker.onmessage = ({ data: news }: MessageEvent<News>) => {
        if (this.end) return;
        if ("printed" in news) printed(news.printed);
        else if ("crash" in news) this.stop(new Error(news.crash));
        else this.#waiting.shift()?.resolve(news.answer);
      };
      return worker;
    });
    this.#worker.catch((failure) => this.stop(failure));
  }

  async ask<Facts>(request: Request, body?: Uint8Array): Promise<Answer<Facts>> {
    if (this.end) throw this.end;
    this.#worker.then((worker) => worker.postMessage({ request, body } satisfies Order), () => {});
    const answer = await new Promise<Answer>((resolve, reject) => this.#waiting.push({ resolve, reject }));
    if (answer.facts.refusal) throw new Error(answer.facts.refusal);
    return answer as Answer<Facts>;
  }

  stop(reason: Error = stopped()) {
    this.end ??= reason;
    this.#worker.then((worker) => worker.terminate(), () => {});
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
  }
}
