import assert from "node:assert/strict";
import path from "node:path";
import { after, describe, test as runTest } from "node:test";
import { pathToFileURL } from "node:url";
import { launchBrowser } from "./support/browser.ts";
import { cli, folderWith } from "./support/cli.ts";
import { hostileRun } from "./support/hostile-report.ts";
import { releasesReport } from "./support/releases-report.ts";

const browser = await launchBrowser();
const test = browser ? runTest : runTest.skip;
const { report } = await hostileRun();
const page = await browser?.newPage({ offline: true });
const trouble = [];
page?.on("pageerror", (error) => trouble.push(error.message));
page?.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
page?.on("request", (request) => request.url().startsWith("file:") || trouble.push(request.url()));
after(() => browser?.close());

async function open(data = report, view = "#view=matrix"): Promise<void> {
  const folder = folderWith({ "r.json": JSON.stringify(data) });
  await cli(folder, ["report", "r.json", "--report", "html=r.html"]);
  await page.goto(pathToFileURL(path.join(folder, "r.html")).href + view);
}

const text = () => page.locator("main").innerText();

test("a cell opens by keyboard with its source, types and rerun command, at an address of its own", async () => {
  await open();
  await page.getByRole("link", { name: /^default, convex .* fail$/ }).press("Enter");
  await page.getByRole("heading", { name: /types a convex/ }).waitFor();
  await page.reload();
  for (const part of [/expectExact<\{ a:/, /Expected\s+\{ a: 1 \}/i, /convex-compat\.js run --fixture a/]) {
    assert.match(await text(), part);
  }
});

test("names stay text, and a known issue has a page", async () => {
  assert.match(await text(), /<script>document\.title="hacked"<\/script>/);
  await page.locator('a[href="#issue=counting"]').click();
  await page.getByText("Count again.").waitFor();
  assert.equal(await page.locator('a[href="https://example.com/issue"]').count(), 1);
  assert.deepEqual([await page.title(), await page.locator("img").count()], ["Convex compatibility", 0]);
});

test("a square counts its failing tests, and lists the known issues in it", async () => {
  await open({ ...report, cells: [report.cells[0], { ...report.cells[0], id: "twin" }] });
  const square = page.locator("td a");
  assert.match(await square.innerText(), /fail\s+2$/);
  await square.click();
  await page.getByText("In convex. Count again.").waitFor();
});

test("a problem leads to its cell, and a square with many known failures has a deeper shade", async () => {
  await open(report, "#view=problems");
  await page.getByRole("link", { name: "In full" }).first().press("Enter");
  await page.getByRole("heading", { name: /types a convex/ }).waitFor();

  const isFounding = ({ knownIssue }) => knownIssue === "founding";
  const cell = releasesReport.cells.find(({ tests }) => tests.some(isFounding));
  const known = cell.tests.find(isFounding);
  const shades = [];
  for (const length of [1, 30]) {
    const tests = Array.from({ length }, (_, index) => ({ ...known, id: `test ${index}` }));
    await open({
      ...releasesReport,
      cells: releasesReport.cells.map((each) => (each === cell ? { ...cell, tests } : each)),
    });
    const squares = page.locator("td.known");
    shades.push(await squares.evaluateAll((all) => all.map((each) => getComputedStyle(each).backgroundColor)));
  }
  assert.notDeepEqual(shades[0], shades[1]);
});

test("the page opens on the defects by release, and compares two versions under some flags", async () => {
  await open(releasesReport, "");
  assert.match(await text(), /The founding issue\s+needs exact; fixed in 1\.27\.1/);
  await page.getByRole("link", { name: "Compare two versions" }).press("Enter");
  await page.getByLabel("To", { exact: true }).selectOption("1.29.0");
  await page.getByRole("heading", { name: "convex from 1.27.0 to 1.29.0" }).waitFor();
  assert.match(await text(), /Breaks \(1\).*The brief issue.*Avoid brief.*Fixes \(1\).*The founding issue/s);
  await page.getByLabel("Flags").selectOption("default");
  await page.getByRole("heading", { name: "Fixes (0)" }).waitFor();
});

describe("a reader's own versions", () => {
  const defect = (id, conditions, more = {}) => ({
    id,
    title: `The \`${id}\` <img src=x>`,
    package: "convex",
    affects: "",
    conditions,
    ...more,
  });
  const own = {
    ...releasesReport,
    knownIssues: [],
    otherKnownIssues: [
      defect("exact", [{ convex: "<1.27.1", exactOptionalPropertyTypes: true }]),
      defect("old", [{ convex: "<1.30.0" }]),
      defect("later", [{ convex: ">=1.28.0", strictFunctionTypes: true }]),
      defect("native", [{ typescript: ">=7" }]),
      defect("helper", [{ "convex-helpers": "0.1.100" }], { package: "convex-helpers" }),
      defect("mock", [{}], { package: "convex-test", kind: "mock-difference", details: "In production, no." }),
    ],
  };
  const sections = () =>
    page
      .locator("section")
      .evaluateAll((all) =>
        all.map((each) =>
          [...each.querySelectorAll("h3, .badge, code")].map(({ textContent }) => textContent).join(" "),
        ),
      );

  test("are entered by keyboard, and give each defect under the release that fixes it, at an address of their own", async () => {
    await open(own, "");
    await page.getByRole("link", { name: "Your versions" }).press("Enter");
    await page.getByRole("heading", { name: /^Enter your version/ }).waitFor();
    for (const [typed, heading] of [
      ["1.27.0", /^2 known/],
      ["5.9", /^1 known/],
    ]) {
      await page.keyboard.press("Tab");
      await page.keyboard.type(typed);
      await page.keyboard.press("Enter");
      await page.getByRole("heading", { name: heading }).waitFor();
    }
    await page.getByLabel("exactOptionalPropertyTypes").press("Space");
    await page.getByRole("heading", { name: /^2 known/ }).waitFor();
    await page.reload();
    assert.deepEqual(await sections(), [
      "Fixed in convex 1.27.1 ◆ you have it exact",
      "Fixed in convex 1.30.0 ◆ you have it old ✕ new in 1.28.0 later",
    ]);
    assert.equal(await page.locator("img").count(), 0);
  });

  test("can be pasted as a package.json, on a phone", async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    await page.getByLabel(/paste a package\.json/).fill("{");
    await page.getByText("That is not a whole package.json.").waitFor();
    const manifest = {
      dependencies: { convex: "^1.31.0", "convex-helpers": "0.1.100" },
      devDependencies: { typescript: "~7.0" },
    };
    await page.getByLabel(/paste a package\.json/).fill(JSON.stringify(manifest));
    await page.getByRole("heading", { name: /^3 known defects apply to convex 1\.31\.0/ }).waitFor();
    assert.deepEqual(await sections(), [
      "No release of convex fixes these ◆ you have it later ◆ you have it native",
      "Fixed in convex-helpers after 0.1.100 ◆ you have it helper",
    ]);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    await page.setViewportSize({ width: 1280, height: 720 });
  });

  test("leave what differs in production to a page of its own", async () => {
    await page.getByRole("link", { name: /differs in production/ }).press("Enter");
    await page.getByText("In production, no.").waitFor();
    assert.deepEqual(await page.locator("main code").allInnerTexts(), ["mock"]);
  });
});

test("each release opens on what it changed, with the witness, and with its text inert", async () => {
  const witness = {
    code: "<img src=x>;",
    file: "a.ts",
    error: "TS1: no",
    typescript: "5.9.3",
    flags: "default",
    set: [],
  };
  const change = {
    name: "a: f",
    path: "f",
    entryPoint: "a",
    state: "breaking",
    summary: "`<b>`: removed",
    base: "1",
    head: null,
    hits: ["calls"],
    witness,
  };
  const common = {
    package: "a",
    specs: { base: "", head: "" },
    companions: [],
    declarations: 3,
    unnameable: [],
    leftOut: [],
    errors: [],
  };
  const releases = [
    { ...common, base: "1.1.0", head: "2.0.0", changes: [change] },
    { ...common, base: "1.0.0", head: "1.1.0", changes: [] },
  ];
  await open({ ...report, releases }, "#view=history");
  assert.match(await text(), /breaking\s+a 2\.0\.0: 1 change.*compatible\s+a 1\.1\.0: no change/s);
  await page.getByRole("link", { name: "a 2.0.0" }).press("Enter");
  await page.getByText("This no longer compiles").waitFor();
  assert.match(await text(), /<b>: removed\. It breaks code that calls it.*<img src=x>;/s);
});

describe("a reader with a mouse", () => {
  const surface = (head, names) => ({
    ...{ package: "convex", base: "1.27.0", head, specs: { base: "", head: "" }, companions: [], declarations: 3 },
    ...{ unnameable: [], leftOut: [], errors: [] },
    changes: names.map((name) => ({
      ...{
        name,
        path: name,
        entryPoint: "convex",
        state: "breaking",
        summary: "removed",
        base: "1",
        head: null,
        hits: ["calls"],
      },
      witness: { code: "a;", file: "a.ts", error: "TS1: no", typescript: "5.9.3", flags: "default", set: [] },
    })),
  });
  const example = {
    test: "a.test-d.ts > deep",
    code: "api.hooks.last;",
    error: "TS2589: Type instantiation is excessively deep*",
  };
  const issue = (id, range, more = {}) => ({
    id,
    title: `The ${id} issue`,
    package: "convex",
    affects: id,
    range,
    ...more,
  });
  const data = {
    ...releasesReport,
    published: { convex: ["1.27.0", "1.27.1", "1.46.0", "1.48.0", "1.49.0", "1.50.0", "1.51.0"] },
    releases: [surface("1.50.0", ["convex: a", "convex: b"])],
    otherKnownIssues: [
      issue("deep", "<1.47.0", { example, errors: [example.error], workaround: "Rename it." }),
      issue("joined", "<1.46.0 || >=1.46.0 <1.51.0"),
      ...Array.from({ length: 150 }, (_, index) => issue(`filler${index}`, "<1.0.0")),
    ],
  };
  async function press(target) {
    const { x, y } = await target.boundingBox();
    await page.mouse.move(x + 4, y + 4);
    await page.mouse.down();
    await page.waitForTimeout(100);
    await page.mouse.up();
  }
  const tab = (name) => page.getByRole("navigation").getByRole("link", { name });
  const field = () => page.getByLabel("convex", { exact: true });

  test("types a version key by key, and the first press after it works", async () => {
    await open(data, "#view=yours");
    await field().click();
    for (const key of ["1", ".", "6", "Enter", "ArrowLeft", "4", "End", ".", "0"]) {
      await page.keyboard.press(key);
      await page.waitForTimeout(30);
    }
    assert.equal(await field().inputValue(), "1.46.0");
    await press(tab("Matrix"));
    await page.getByRole("heading", { name: "Versions and flags" }).waitFor();
  });

  test("keeps that version across tabs and Escape, and is advised only releases that exist", async () => {
    await tab("Your versions").click();
    await page.getByRole("link", { name: "The deep issue" }).click();
    await page.getByRole("heading", { name: "Example" }).waitFor();
    assert.match(await text(), /Rename it\..*api\.hooks\.last;.*TS2589/s);
    assert.doesNotMatch(await text(), /Tests/);
    await page.keyboard.press("Escape");
    assert.equal(await field().inputValue(), "1.46.0");
    assert.match(await text(), /Fixed in convex 1\.48\.0.*Fixed in convex 1\.51\.0.*changed in 1\.50\.0/s);
  });

  test("is told of a version that does not exist, and of a spec that names none", async () => {
    await field().fill("1.47.0");
    await page.getByText("This report knows no convex 1.47.0. The nearest: 1.46.0 and 1.48.0.").waitFor();
    await page
      .getByLabel(/paste a package/)
      .fill(JSON.stringify({ dependencies: { convex: "latest", typescript: "catalog:" } }));
    assert.match(await text(), /typescript is "catalog:", which names no version.*to convex 1\.51\.0/s);
  });

  test("compares any two releases, with the breaks that the list of changes has", async () => {
    await open(data, "#view=upgrade&from=1.48.0&to=1.50.0");
    assert.match(await text(), /Breaks \(2\)/);
    assert.equal(await page.locator("#to option[value='1.49.0']").count(), 1);
    await tab("Defects by release").click();
    await page.getByText("Releases in bold").waitFor();
    assert.match(await text(), /The joined issue\s+fixed in 1\.51\.0\s/);
  });

  test("pastes an error, and finds its issue", async () => {
    await tab("Search").click();
    await page
      .getByLabel(/Paste an error/)
      .fill("a.ts(1,2): error TS2589: Type instantiation is excessively deep and possibly infinite.");
    assert.match(await page.locator("main li").first().innerText(), /same error\s+The deep issue/);
  });

  test("comes back to the same place, and leaves the matrix's filters behind", async () => {
    await open(data, "#view=matrix&status=known");
    await tab(/Known issues/).click();
    await page.getByRole("button", { name: /Show more/ }).click();
    assert.doesNotMatch(page.url(), /status=/);
    const last = page.getByRole("link", { name: "The filler149 issue" });
    await last.scrollIntoViewIfNeeded();
    const top = await page.evaluate(() => scrollY);
    await last.click();
    await page.getByRole("heading", { name: "The filler149 issue" }).waitFor();
    await page.goBack();
    await last.waitFor();
    assert.equal(await page.evaluate(() => scrollY), top);
  });

  test("has most of a phone's screen for the view", async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    await open({ ...data, warnings: ["A long warning. ".repeat(20)] }, "");
    assert.ok((await page.locator("header").boundingBox()).height < 175);
    await page.setViewportSize({ width: 1280, height: 720 });
  });
});

test("a failing review opens on its verdict, and then its findings by level with their witnesses", async () => {
  const change = (kind, subject, witness?) => ({ name: subject, kind, subject, summary: "changed", witness });
  const changes = [change("client-may-break", "notes:list"), change("schema-narrowed", "notes.title", "{ a: <b> }")];
  const app = {
    name: "app",
    folder: "convex",
    checked: { table: 1 },
    changes,
    gaps: ["Types: it crashed."],
    leftOut: [],
  };
  await open(
    {
      ...releasesReport,
      cells: [],
      knownIssues: [],
      otherKnownIssues: [],
      failOn: "error",
      review: { against: "main", apps: [app], leftOut: [] },
    },
    "",
  );
  assert.match(
    await text(),
    /^\W*fail Failed.*Errors.*notes\.title.*\{ a: <b> \}.*findings\.md#schema-narrowed.*Warnings.*notes:list.*it crashed/s,
  );
  await page.getByRole("link", { name: "Problems (2)" }).click();
  await page.getByRole("heading", { name: "Problems" }).waitFor();
});

test("the theme follows the system until one is chosen", async (context) => {
  const background = (shown) => shown.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background(page);
  const other = await launchBrowser(true);
  context.after(() => other.close());
  const dark = await other.newPage({ offline: true, colorScheme: "dark" });
  await dark.goto(page.url());
  assert.notEqual(await background(dark), light);
  await dark.getByLabel("Theme").selectOption("light");
  await dark.locator("html[data-theme=light]").waitFor();
  assert.equal(await background(dark), light);
});

test("10,000 cells draw few elements, filter, take arrow keys and fit a phone", async () => {
  const cells = Array.from({ length: 10_000 }, (_, index) => ({
    ...report.cells[0],
    id: `cell ${index}`,
    packages: { convex: `1.${index % 20}.0` },
    typescript: `5.${Math.floor(index / 20) % 5}.0`,
    flags: `flags-${Math.floor(index / 100) % 4}`,
    fixture: `fixture-${Math.floor(index / 400)}`,
    ...(index > 0 && { status: "pass", tests: [] }),
  }));
  await open({ ...report, cells });
  assert.equal(await page.locator("td a").count(), 400);
  assert.ok((await page.locator("*").count()) < 5000);
  await page.locator("td a").first().press("ArrowDown");
  assert.match(await page.locator(":focus").getAttribute("aria-label"), /convex 1\.18\.0, TypeScript 5\.0\.0/);
  await page.setViewportSize({ width: 375, height: 700 });
  const overflow = () => [innerWidth, document.documentElement.scrollWidth - document.documentElement.clientWidth];
  assert.deepEqual(await page.evaluate(overflow), [375, 0]);
  await page.getByLabel("Status").selectOption("fail");
  await page.locator("td.pass").first().waitFor({ state: "detached" });
  assert.deepEqual(await page.locator("td a").allInnerTexts(), ["✕ fail 1"]);
});

test("nothing threw, and nothing was fetched", () => assert.deepEqual(trouble, []));
