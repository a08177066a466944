// Files for the panel, in any page that has it. src/inspector/download.rs calls these.

// Past the limit on a scene file, so that a larger one is refused and not cut short. A model fits.
const MOST_BYTES = 256 << 20;

let chosen, input;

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

// Safari can refuse an action that is not inside the click itself, and the program acts a frame later.
// This then offers a button of the page's own. It resolves to whether the action was done.
export async function inGesture(label, action) {
  const attempt = async () => {
    try {
      await action();
      return true;
    } catch {
      return false;
    }
  };
  if (await attempt()) return true;
  const dialog = document.body.appendChild(document.createElement("dialog"));
  const addButton = (textContent) => dialog.appendChild(Object.assign(document.createElement("button"), { textContent }));
  let outcome = false;
  addButton(label).onclick = () => {
    outcome = attempt();
    dialog.close();
  };
  addButton("Cancel").onclick = () => dialog.close();
  dialog.showModal();
  await new Promise((closed) => (dialog.onclose = closed));
  dialog.remove();
  return outcome;
}

export function choose() {
  // On iOS it must be in the page, and a filter for .toml would grey out every file.
  input?.remove();
  input = document.body.appendChild(Object.assign(document.createElement("input"), { type: "file", hidden: true }));
  input.addEventListener("change", (event) => read(event.target.files[0]));
  // Unlike click, showPicker throws when it is refused.
  inGesture("Choose a file", () => (input.showPicker ? input.showPicker() : input.click()));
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
