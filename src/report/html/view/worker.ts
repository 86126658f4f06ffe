import { byId } from "./dom.js";

type Reply<Answer> = { answer: Answer } | { failure: string };

/** A worker that cares only for the newest question: one that is still busy with an older one is started anew. */
export class LatestWorker<Question, Answer> {
  private script: Promise<string> | undefined;
  private worker: Worker | undefined;
  private abandon: (() => void) | undefined;
  private asked = 0;

  /** `id` names the element that holds the worker's script, gzipped and in base 64. */
  constructor(private readonly id: string) {}

  /** Undefined if a newer question came first. */
  async ask(question: Question): Promise<Reply<Answer> | undefined> {
    const turn = ++this.asked;
    this.script ??= unpack(this.id);
    const script = await this.script;
    if (turn !== this.asked) return undefined;
    this.abandon?.();
    this.worker ??= new Worker(script);
    const { worker } = this;
    return new Promise((resolve) => {
      const finish = (reply: Reply<Answer> | undefined): void => {
        this.abandon = undefined;
        resolve(reply);
        if (reply && "answer" in reply) return;
        worker.onmessage = null;
        worker.terminate();
        this.worker = undefined;
      };
      this.abandon = () => finish(undefined);
      worker.onmessage = (event: MessageEvent<Reply<Answer>>) => finish(event.data);
      worker.onerror = (event) => finish({ failure: event.message || "the worker stopped" });
      worker.postMessage(question);
    });
  }
}

async function unpack(id: string): Promise<string> {
  const packed = atob(byId(id, HTMLScriptElement).text);
  const bytes = new Uint8Array(packed.length).map((_, index) => packed.charCodeAt(index));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return URL.createObjectURL(new Blob([await new Response(stream).arrayBuffer()], { type: "text/javascript" }));
}

/** The worker's end of `LatestWorker`. */
export function serve<Question, Answer>(answer: (question: Question) => Answer | Promise<Answer>): void {
  addEventListener("message", async (event: MessageEvent<Question>) => {
    try {
      postMessage({ answer: await answer(event.data) } satisfies Reply<Answer>);
    } catch (error) {
      postMessage({ failure: error instanceof Error ? error.message : String(error) } satisfies Reply<Answer>);
    }
  });
}
