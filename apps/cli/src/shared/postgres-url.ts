export const isPostgresUrl = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);
