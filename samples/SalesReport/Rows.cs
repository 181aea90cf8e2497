namespace SalesReport;

internal sealed record Sale(DateOnly SoldOn, int Customer, string Sku, int Quantity, decimal Price);

internal sealed record Product(string Sku, decimal Cost);

internal sealed record RegionMargin(string Region, decimal Margin);
