// Serves the built folder on loopback, and drives it in headless Chromium as a visitor would.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const SITE = process.env.MURMUR_SITE;
const TYPES = { ".html": "text/html", ".js": "text/javascript" };

// Under a folder, with no special header: the least that a static host does.
export async function serve() {
  const server = createServer(async (request, response) => {
    const path = normalize(new URL(request.url, "http://host").pathname).replace(/^\/flock/, "").replace(/\/$/, "/index.html");
    const body = await readFile(join(SITE, path)).catch(() => null);
    const headers = { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream", "Content-Length": body?.length ?? 0 };
    response.writeHead(body ? 200 : 404, headers).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return { server, address: `http://127.0.0.1:${server.address().port}/flock/` };
}

export function launch(more = []) {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", ...more] });
}

export async function waitFor(what, find) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(50)) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`${what} never came`);
}

export class Visit {
  errors = [];
  #controls = new Map();
  #frames = 0;

  static async begin(browser, options = {}) {
    const visit = new Visit();
    const permissions = ["clipboard-read", "clipboard-write"];
    visit.context = await browser.newContext({ viewport: { width: 900, height: 600 }, permissions, ...options });
    visit.context.setDefaultTimeout(120_000);
    visit.page = await visit.context.newPage();
    visit.page.on("pageerror", (error) => visit.errors.push(error.message));
    visit.page.on("console", (message) => visit.#hear(message));
    return visit;
  }

  // With ?trace the program logs each frame and the place of each control.
  #hear(message) {
    const text = message.text();
    const [, name, ...edges] = text.match(/control (.+) at (\S+) (\S+) (\S+) ([\d.-]+)/) ?? [];
    if (name) this.#controls.set(name, edges.map(Number));
    else if (/ gone /.test(text)) this.#controls.delete(text.match(/ gone (\S+)/)[1]);
    else if (/ frame\b/.test(text) && text.includes("TRACE")) this.#frames++;
    else if (message.type() === "error" || /ERROR|Invalid |GL_INVALID|Error while/.test(text)) this.errors.push(text);
  }

  async open(address) {
    const url = new URL(address);
    url.searchParams.set("trace", "");
    await this.page.goto("about:blank");
    this.#controls.clear();
    await this.page.goto(url.href);
    await this.page.waitForSelector("body:not([data-state=loading])", { state: "attached" });
    if ((await this.state()) === "running") await this.frames(4);
  }

  state() {
    return this.page.getAttribute("body", "data-state");
  }

  frames(count) {
    const until = this.#frames + count;
    return waitFor(`frame ${until} (${this.errors})`, () => this.#frames >= until);
  }

  has(name) {
    return this.#controls.has(name);
  }

  async find(name) {
    const [left, top, right, bottom] = await waitFor(`the control ${name}`, () => this.#controls.get(name));
    return [(left + right) / 2, (top + bottom) / 2];
  }

  async click(name) {
    await this.find(name);
    await this.frames(2);
    await this.page.mouse.move(...(await this.find(name)));
    await this.frames(2);
    await this.page.mouse.click(...(await this.find(name)));
    await this.frames(3);
  }

  async type(name, text) {
    await this.click(name);
    await this.page.keyboard.down("Control");
    await this.frames(2);
    await this.page.keyboard.press("a");
    await this.frames(2);
    await this.page.keyboard.up("Control");
    await this.frames(2);
    await this.page.keyboard.type(`${text}\n`);
    await this.frames(4);
  }

  // Puts fingers at these points, moves them there, or with none lifts them.
  async touch(type, ...points) {
    this.session ??= await this.context.newCDPSession(this.page);
    await this.session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
    await this.frames(2);
  }

  async tap(name) {
    await this.find(name);
    await this.frames(2);
    await this.page.touchscreen.tap(...(await this.find(name)));
    await this.frames(3);
  }

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, [name, [...bytes]]);
    await this.page.dispatchEvent("canvas", "drop", { dataTransfer });
    await this.frames(4);
  }

  async savedScene() {
    await this.click("tab=file");
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.click("save")]);
    return readFile(await download.path(), "utf8");
  }

  // The numbers of the dark pixels in a part of the page.
  async darkPixels(clip) {
    const { data } = PNG.sync.read(await this.page.screenshot({ clip }));
    return new Set(Array.from({ length: data.length / 4 }, (_, at) => at).filter((at) => data[at * 4 + 1] < 110));
  }
}
