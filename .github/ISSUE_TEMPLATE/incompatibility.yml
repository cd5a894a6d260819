name: An incompatibility
description: Convex code that breaks on some version, compiler or flag, and that the suite does not catch.
body:
  - type: markdown
    attributes:
      value: |
        A repro gets this into the suite fastest. From the project or file that fails:

        ```sh
        npx convex-compat repro minimize PATH --with convex@BAD --good convex@GOOD --out small
        npx convex-compat repro export small --out report
        ```

        To write one by hand, start with `npx convex-compat repro new NAME`.
  - type: textarea
    id: expectation
    attributes:
      label: What you expected, and what happened
    validations:
      required: true
  - type: textarea
    id: repro
    attributes:
      label: The repro
      description: Paste ISSUE.md from the exported folder, and attach the folder as a zip without node_modules.
    validations:
      required: true
  - type: input
    id: boundary
    attributes:
      label: The last good and first bad release
      description: The result of `convex-compat bisect`, if it ever worked.
  - type: input
    id: upstream
    attributes:
      label: The upstream issue, if there is one
  - type: checkboxes
    id: secrets
    attributes:
      label: Before you send
      options:
        - label: I have read the repro, and it holds nothing private.
          required: true
