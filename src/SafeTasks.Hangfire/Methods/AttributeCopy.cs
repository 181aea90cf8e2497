using System.Reflection.Emit;
using Hangfire;

namespace SafeTasks.Hangfire;

/// <summary>An attribute to put on a member that is made at run time.</summary>
internal sealed record AttributeCopy(Type Type, CustomAttributeBuilder Builder)
{
    public static AttributeCopy Of<TAttribute>(string text)
        where TAttribute : Attribute => new(typeof(TAttribute), new(typeof(TAttribute).GetConstructor([typeof(string)])!, [text]));

    public static AttributeCopy Of(DisableConcurrentExecutionAttribute exclusive)
    {
        var type = typeof(DisableConcurrentExecutionAttribute);
        var constructor = type.GetConstructor([typeof(string), typeof(int)])!;
        var order = type.GetProperty(nameof(exclusive.Order))!;
        return new(type, new(constructor, [exclusive.Resource, exclusive.TimeoutSec], [order], [exclusive.Order]));
    }
}
