import { setFlagsFromString } from "node:v8";

/** For commands that work long. Call it after their imports: other flags make Node compile its own modules anew. */
export function spareMemory(): void {
  // On a large machine, V8 would let garbage pile up to four times the live heap.
  setFlagsFromString("--heap-growing-percent=40");
  // Optimising undici's HTTP parser costs 35 MB, and more time than it saves.
  setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
}
