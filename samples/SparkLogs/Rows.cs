namespace SparkLogs;

internal sealed record Visit(int Product, int Status);

internal sealed record Product(int Id, string Category);

internal sealed record Traffic(string Category, long Visits, long Errors);
