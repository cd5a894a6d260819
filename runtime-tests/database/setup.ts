import { convexTest } from "convex-test";
import schema from "../../fixtures/database/convex/schema.js";

export const modules = import.meta.glob("../../fixtures/database/convex/**/*.*s");

export const start = () => convexTest(schema, modules);

/** Two authors and five posts, inserted in the order of their titles' first letters. */
export async function withPosts() {
  const t = start();
  const authors = await t.run(async (ctx) => {
    const first = await ctx.db.insert("users", { name: "first", age: 30 });
    const second = await ctx.db.insert("users", { name: "second" });
    const posts = [
      [first, "a red fox", 3, "en"],
      [second, "b Red hen", 1, "fr"],
      [first, "c blue fox", 1, "en"],
      [first, "d green owl", 5, "fr"],
      [first, "e grey owl", 3, "en"],
    ] as const;
    for (const [author, title, likes, lang] of posts) {
      await ctx.db.insert("posts", { author, title, likes, views: BigInt(likes), editor: null, meta: { lang } });
    }
    return { first, second };
  });
  return { t, ...authors };
}

export const initials = (posts: { title: string }[]) => posts.map(({ title }) => title[0]).join("");
