declare module "@pkgjs/parseargs";
