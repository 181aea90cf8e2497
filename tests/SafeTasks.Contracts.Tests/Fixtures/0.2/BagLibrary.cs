using System.Collections.Generic;
using System.IO;
using System.Text.Json.Serialization;

namespace Bags;

public sealed record Reply(int Status, Stream? Body);

public sealed class Entity
{
    public object? Tag { get; set; }

    public Dictionary<string, object> Properties { get; set; } = [];

    [JsonIgnore] public Reply? Reply { get; set; }

    [JsonIgnore] public object? Raw { get; set; }

    public int Id { get; set; }
}
