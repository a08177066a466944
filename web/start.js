// Picks the build that this browser can run, downloads it, and starts it.

const [cover, message, bar, retry] = ["cover", "message", "bar", "retry"].map((id) => document.getElementById(id));
const canvas = document.getElementById("murmur");

// A module with one function, which returns a vector.
const VECTOR_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

let backend;

// Only the first reason is shown, as any others follow from it.
function stop(why, canRetry = true) {
  if (document.body.dataset.state === "stopped") return;
  document.body.dataset.state = "stopped";
  message.textContent = why;
  [cover.hidden, bar.hidden, retry.hidden] = [false, true, !canRetry];
  retry.textContent = backend === "webgpu" ? "Try with WebGL2" : "Try again";
}

async function chooseBackend() {
  const asked = new URLSearchParams(location.search).get("backend");
  const adapter = asked === "webgl2" ? null : await navigator.gpu?.requestAdapter().catch(() => null);
  // The GPU engine is slower on a software adapter than the CPU engine is.
  if (adapter && (asked === "webgpu" || !adapter.info?.isFallbackAdapter)) return "webgpu";
  const probe = document.createElement("canvas").getContext("webgl2");
  probe?.getExtension("WEBGL_lose_context")?.loseContext();
  return probe ? "webgl2" : undefined;
}

// The program is unpacked here, so the download is small on a host that compresses nothing.
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered ${response.status}`);
  const [size, parts, reader] = [Number(response.headers.get("Content-Length")), [], response.body.getReader()];
  for (let part, arrived = 0; !(part = await reader.read()).done; ) {
    parts.push(part.value);
    arrived += part.value.length;
    if (size) bar.value = Math.min(arrived / size, 1);
  }
  const file = new Blob(parts);
  // Some hosts mark it as compressed, and then the browser has unpacked it already.
  const isPacked = new Uint8Array(await file.slice(0, 1).arrayBuffer())[0] === 0x1f;
  return new Response(isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file).arrayBuffer();
}

async function start() {
  if (!globalThis.WebAssembly?.validate(new Uint8Array(VECTOR_PROBE)) || !globalThis.DecompressionStream) {
    return stop("This browser is too old for Murmur, which needs WebAssembly with vector instructions.", false);
  }
  backend = await chooseBackend();
  if (!backend) {
    return stop("Murmur needs WebGL2 or WebGPU, and this browser has neither. Is graphics acceleration off?", false);
  }
  document.body.dataset.backend = backend;
  let program, bytes;
  try {
    [program, bytes] = await Promise.all([import(`./${backend}/murmur.js`), download(`${backend}/murmur_bg.wasm.gz`)]);
  } catch (error) {
    backend = undefined;
    return stop(`Murmur could not be downloaded: ${error.message}`);
  }
  message.textContent = "Starting…";
  bar.removeAttribute("value");
  await program.default({ module_or_path: bytes });
}

// A browser holds back sound until the player has touched the page, and must then be asked again.
if (globalThis.AudioContext) {
  globalThis.AudioContext = class extends AudioContext {
    constructor(...options) {
      super(...options);
      for (const gesture of ["pointerdown", "pointerup", "keydown", "gamepadconnected"]) {
        addEventListener(gesture, () => this.state !== "closed" && this.resume(), true);
      }
    }
  };
}

addEventListener("murmur-started", () => {
  if (document.body.dataset.state === "stopped") return;
  document.body.dataset.state = "running";
  cover.hidden = true;
  canvas.focus();
});
addEventListener("murmur-stopped", (event) => stop(event.detail));
const crashed = (error) => stop(`Murmur has stopped: ${error?.message ?? error}`);
addEventListener("error", (event) => event.error instanceof WebAssembly.RuntimeError && crashed(event.error));
addEventListener("unhandledrejection", (event) => event.reason instanceof WebAssembly.RuntimeError && crashed(event.reason));
canvas.addEventListener("webglcontextlost", () => stop("The browser took the graphics device away."));

retry.addEventListener("click", () => {
  const address = new URL(location);
  if (backend === "webgpu") address.searchParams.set("backend", "webgl2");
  history.replaceState(null, "", address);
  location.reload();
});
// Opening another link in this tab changes only what follows the #.
addEventListener("hashchange", () => location.reload());
// The canvas would swallow the browser's own keys.
addEventListener("keydown", (event) => {
  const withCommand = (event.ctrlKey || event.metaKey) && /^[lrtw]$/i.test(event.key);
  if (withCommand || /^F(5|11|12)$/.test(event.key)) event.stopPropagation();
}, true);

start().catch(crashed);
