// Executing a type assertion checks nothing, so it must not look like a pass.
function compileOnly() {
  throw new Error("convex-compat/assert is for the compiler only. Move this assertion to a *.test-d.ts file.");
}

export {
  compileOnly as describe,
  compileOnly as expectExact,
  compileOnly as expectTypeOf,
  compileOnly as fileNeeds,
  compileOnly as test,
};
