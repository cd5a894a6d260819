// What our setup files use. vitest supplies this module to the files that it runs.
declare module "vitest" {
  interface Task {
    meta: { needs?: Record<string, string> };
    suite?: Task;
  }
  export function inject(key: "packages"): Record<string, string>;
  export function inject(key: "executedFile"): string;
  export const expect: { getState(): { testPath: string } };
  export function afterAll(hook: () => Promise<void>): void;
  export function beforeEach(hook: (context: { task: Task; skip(reason: string): never }) => void): void;
}
