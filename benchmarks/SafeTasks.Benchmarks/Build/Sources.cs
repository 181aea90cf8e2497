namespace SafeTasks.Benchmarks.Build;

/// <summary>The files of a project with so many records, and a method for each.</summary>
internal static class Sources
{
    /// <summary>In the body of every method, where the keystroke benchmark types.</summary>
    public const string Caret = "* quantity";

    public static IEnumerable<string> WithTasks(int count) => [.. Methods(count, areTasks: true), .. Records(count)];

    public static IEnumerable<string> Plain(int count) => [.. Methods(count, areTasks: false), .. Records(count)];

    public static IEnumerable<string> WithJson(int count) => Plain(count).Append($"""
        using System.Text.Json.Serialization;
        namespace Shop;
        {string.Concat(Enumerable.Range(0, count).Select(i => $"[JsonSerializable(typeof(Order{i}))]"))}
        internal partial class Orders : JsonSerializerContext;
        """);

    private static IEnumerable<string> Records(int count) => Enumerable.Range(0, count).Select(i => $"""
        using System;
        using System.Collections.Generic;
        namespace Shop;
        public sealed record Order{i}(int Id, string Customer, decimal Total, DateTime At, List<string> Tags);
        """);

    private static IEnumerable<string> Methods(int count, bool areTasks)
    {
        var modifiers = areTasks ? "[DistributedTask] public static partial" : "public static";
        var capture = areTasks ? "[Capture] " : "";
        return Enumerable.Range(0, count).Select(i => $$"""
            using System.Linq;
            using SafeTasks;
            namespace Shop;
            public static partial class Job{{i}}
            {
                {{modifiers}} decimal Price(int quantity, {{capture}}Order{{i}} order) =>
                    order.Tags.Any(tag => tag.Length > quantity) ? Discount(order.Total) : order.Total {{Caret}};

                private static decimal Discount(decimal total) => System.Math.Round(total * 0.9m, 2);
            }
            """);
    }
}
