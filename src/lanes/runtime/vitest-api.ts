// The part of vitest/node that we use. vitest is installed into the cache, so its own types are not at hand.

export interface VitestError {
  name?: string;
  message?: string;
  expected?: unknown;
  actual?: unknown;
  stacks?: { file: string; line: number; column: number }[];
  VITEST_TEST_PATH?: string;
}

export interface TestCase {
  fullName: string;
  location?: { line: number; column: number };
  options: { mode: string };
  result(): { state: "passed" | "failed" | "skipped" | "pending"; errors?: VitestError[]; note?: string };
}

interface TestSuite {
  errors(): VitestError[];
}

export interface TestModule extends TestSuite {
  moduleId: string;
  children: { allTests(): Iterable<TestCase>; allSuites(): Iterable<TestSuite> };
}

interface Vitest {
  start(): Promise<{ testModules: TestModule[]; unhandledErrors: VitestError[] }>;
  close(): Promise<void>;
}

export interface VitestNode {
  createVitest(mode: "test", options: object, viteOptions: object): Promise<Vitest>;
}
