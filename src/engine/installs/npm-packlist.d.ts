declare module "npm-packlist" {
  export default function packlist(tree: {
    path: string;
    package: object;
    isProjectRoot: boolean;
    edgesOut: Map<string, unknown>;
  }): Promise<string[]>;
}
