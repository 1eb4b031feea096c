import { Disposable } from "vscode";

/** A part of the extension, which gives up what it has registered when it is disposed. */
export class Part implements Disposable {
  readonly #owned: Disposable[] = [];

  dispose(): void {
    Disposable.from(...this.#owned.splice(0)).dispose();
  }

  protected own<T extends Disposable>(disposable: T): T {
    this.#owned.push(disposable);
    return disposable;
  }

  /** Calls to the result collapse: `action` runs once, `delay` milliseconds after the first. */
  protected throttled(delay: number, action: () => void): () => void {
    let timer: NodeJS.Timeout | undefined;
    this.own({ dispose: () => clearTimeout(timer) });
    return () => {
      timer ??= setTimeout(() => {
        timer = undefined;
        action();
      }, delay);
    };
  }
}
