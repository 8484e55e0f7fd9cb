# To release: set the version in package.json, run `npm run bundle`, merge that, and push the tag vX.Y.Z.
name: Release
on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]
permissions:
  contents: read
concurrency: release
jobs:
  test:
    uses: ./.github/workflows/ci.yml
    permissions:
      contents: read
      pull-requests: read

  release:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - id: version
        name: Check that the tag is the package's version
        run: |
          version="v$(node -p "require('./package.json').version")"
          if [[ "$GITHUB_REF_NAME" != "$version" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but package.json says $version."
            exit 1
          fi
      - id: publish
        name: Publish the release, with the command line's tarball
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes "$(npm pack --silent)"
      - id: major
        name: Move the major tag
        # A fix to an older minor version must not take the major tag back.
        run: |
          major="${GITHUB_REF_NAME%%.*}"
          newest="$(git tag --list "$major.*" --sort=version:refname | grep -E '^v[0-9]+\.[0-9]+\.[0-9]+$' | tail -n 1)"
          if [[ "$newest" == "$GITHUB_REF_NAME" ]]; then
            git push --force origin "HEAD:refs/tags/$major"
          fi
