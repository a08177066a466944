// Serves the built folder on loopback, and drives it in Chromium or Firefox as a visitor would.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { readFile, readdir, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, normalize } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, firefox } from "playwright-core";
import { PNG } from "pngjs";

export const SITE = process.env.MURMUR_SITE;
const IS_FIREFOX = process.env.MURMUR_BROWSER === "firefox";
// Firefox reports no download that a page made itself, so the folder is watched.
const downloadsPath = mkdtempSync(join(tmpdir(), "murmur-downloads-"));
process.on("exit", () => rmSync(downloadsPath, { recursive: true, force: true }));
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

// Ways to set a browser up, as Chromium's flags and as Firefox's preferences.
const SETUPS = {
  usual: [[], {}],
  webgpu: [
    ["--enable-unsafe-webgpu", "--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-webgpu-adapter=swiftshader"],
    { "dom.webgpu.enabled": true, "gfx.webgpu.ignore-blocklist": true },
  ],
  noGraphics: [["--disable-3d-apis"], { "webgl.disabled": true, "webgl.force-enabled": false }],
  noAutoplay: [["--autoplay-policy=document-user-activation-required"], { "media.autoplay.default": 1 }],
};

const onPath = (...names) =>
  execFileSync("sh", ["-c", names.map((name) => `command -v ${name}`).join(" || ")], { encoding: "utf8" }).trim();

export function launch(setup = "usual") {
  const [flags, preferences] = SETUPS[setup];
  if (IS_FIREFOX) {
    // The channel is Firefox as Mozilla ships it. It has no WebGL without a display,
    // and Playwright after 1.64 sends it a command that version 153 lacks.
    return firefox.launch({
      channel: "moz-firefox",
      executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
      headless: false,
      downloadsPath,
      firefoxUserPrefs: { "webgl.force-enabled": true, "dom.events.testing.asyncClipboard": true, ...preferences },
    });
  }
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", ...flags];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium"), args, downloadsPath });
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
    const permissions = IS_FIREFOX ? [] : ["clipboard-read", "clipboard-write"];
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

  // Puts a finger down, moves it, or lifts it. Only Chromium can be told to, so Firefox is sent the events.
  async touch(type, point) {
    if (IS_FIREFOX) {
      const [clientX, clientY] = (this.finger = point ?? this.finger);
      const name = { touchStart: "pointerdown", touchMove: "pointermove", touchEnd: "pointerup" }[type];
      const event = { pointerType: "touch", pointerId: 7, isPrimary: true, clientX, clientY, buttons: point ? 1 : 0 };
      await this.page.$eval("canvas", (canvas, [name, event]) => {
        // Winit reads a move from this list.
        const coalescedEvents = [new PointerEvent(name, event)];
        canvas.dispatchEvent(new PointerEvent(name, { ...event, coalescedEvents, bubbles: true }));
      }, [name, { ...event, button: type === "touchMove" ? -1 : 0 }]);
    } else {
      this.session ??= await this.context.newCDPSession(this.page);
      await this.session.send("Input.dispatchTouchEvent", { type, touchPoints: point ? [{ x: point[0], y: point[1] }] : [] });
    }
    await this.frames(2);
  }

  async tap(name) {
    await this.find(name);
    await this.frames(2);
    const point = await this.find(name);
    // Playwright's own does nothing in Firefox.
    if (IS_FIREFOX) {
      await this.touch("touchStart", point);
      await this.touch("touchEnd");
    } else {
      await this.page.touchscreen.tap(...point);
    }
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
    await this.click("save");
    return waitFor("the download", async () => {
      const names = await readdir(downloadsPath);
      if (names.length !== 1 || /\.(crdownload|part)$/.test(names[0])) return;
      const text = await readFile(join(downloadsPath, names[0]), "utf8");
      if (text) await rm(join(downloadsPath, names[0]));
      return text;
    });
  }

  // The numbers of the dark pixels in a part of the page.
  async darkPixels(clip) {
    const { data } = PNG.sync.read(await this.page.screenshot({ clip }));
    return new Set(Array.from({ length: data.length / 4 }, (_, at) => at).filter((at) => data[at * 4 + 1] < 110));
  }
}
