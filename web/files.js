// Files for the panel, in any page that has it. src/inspector/download.rs calls these.

// Past the limit on a scene file, so that a larger one is refused and not cut short. A model fits.
const MOST_BYTES = 256 << 20;

let chosen;

async function read(file) {
  if (file) {
    chosen = { name: file.name, bytes: new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer()) };
  }
}

export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function choose() {
  const input = Object.assign(document.createElement("input"), { type: "file", accept: ".toml" });
  input.addEventListener("change", () => read(input.files[0]));
  input.click();
}

export function takeChosen() {
  const taken = chosen;
  chosen = undefined;
  return taken;
}

for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => {
    if (event.target instanceof HTMLCanvasElement) {
      event.preventDefault();
      read(event.dataTransfer.files[0]);
    }
  });
}
