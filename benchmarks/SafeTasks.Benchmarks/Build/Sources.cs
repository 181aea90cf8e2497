namespace SafeTasks.Benchmarks.Build;

/// <summary>The files of a project with so many records, and a method for each.</summary>
internal static class Sources
{
    /// <summary>In the body of every method, where the keystroke benchmark types.</summary>
    public const string Caret = "* quantity";

    public const int Entities = 300;
    public const int ModelTasks = 100;

    public static IEnumerable<string> WithTasks(int count) => [.. Methods(count, areTasks: true), .. Records(count)];

    public static IEnumerable<string> Plain(int count) => [.. Methods(count, areTasks: false), .. Records(count)];

    public static IEnumerable<string> WithJson(int count) => Plain(count).Append($"""
        using System.Text.Json.Serialization;
        namespace Shop;
        {string.Concat(Enumerable.Range(0, count).Select(i => $"[JsonSerializable(typeof(Order{i}))]"))}
        internal partial class Orders : JsonSerializerContext;
        """);

    /// <summary>Entities of 17 members that all reach each other, as a database's do, and methods that each take one.</summary>
    public static IEnumerable<string> Model(bool hasTasks)
    {
        var (task, capture) = hasTasks ? ("[DistributedTask] ", "[Capture] ") : ("", "");
        var entities = Enumerable.Range(0, Entities).Select(i => $$"""
            using System;
            using System.Collections.Generic;
            namespace Shop;
            public class Entity{{i}}
            {
                public int Id { get; set; }
                public Guid Key { get; set; }
                public DateTime Created { get; set; }
                public DateTime? Changed { get; set; }
                public decimal Amount { get; set; }
                public bool IsActive { get; set; }
                {{string.Concat(Enumerable.Range(0, 8).Select(text => $"public string? Text{text} {{ get; set; }}\n"))}}
                public Entity{{(i + 1) % Entities}}? Next { get; set; }
                public Entity{{i / 2}}? Parent { get; set; }
                public List<Entity{{((7 * i) + 3) % Entities}}> Children { get; set; } = [];
            }
            """);
        return entities.Concat(Enumerable.Range(0, ModelTasks).Select(i => $$"""
            using SafeTasks;
            namespace Shop;
            public static partial class Job{{i}}
            {
                {{task}}public static decimal Price(int quantity, {{capture}}Entity{{3 * i}} entity) => entity.Amount {{Caret}};
            }
            """));
    }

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
