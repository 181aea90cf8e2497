using System.Globalization;
using System.Reflection;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Serialization;

namespace SafeTasks.Hangfire;

/// <summary>Fills the placeholders of an attribute's text for one job. The closure is read only if a text names a capture.</summary>
internal sealed class CaptureText(IReadOnlyList<object?> arguments, Func<IJobTask> read)
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public;

    private readonly Lazy<IJobTask?> _closure = new(() => TryRead(read));

    public static bool HasNames(string template) => Placeholder.In(template).Any(placeholder => !placeholder.IsNumber);

    // The generator adds "Value" to a name that a record has a member for, such as Clone.
    public static PropertyInfo? PropertyFor(Placeholder placeholder, Type closure)
    {
        var properties = closure.GetProperties(Members);
        return properties.FirstOrDefault(property => placeholder.StartsAt(property.Name))
            ?? properties.FirstOrDefault(property => (placeholder with { Name = placeholder.Path[0] + "Value" }).StartsAt(property.Name));
    }

    /// <summary>A format for Hangfire to fill from a job's arguments, of which <see cref="StoredClosure"/> gives the captures.</summary>
    public static string AsFormat(string template) =>
        Placeholder.Replace(template, placeholder => placeholder.IsNumber ? placeholder.For(placeholder.Name) : placeholder.AsArgument);

    /// <summary>The finished text, or null if this build cannot read the captures that it names.</summary>
    /// <exception cref="FormatException">The text is malformed, or names something that the closure does not have.</exception>
    public string? Fill(string template, IFormatProvider? culture, Func<string, string> clean) =>
        WithCaptures(template, culture, clean) is { } format ? string.Format(culture, format, [.. arguments]) : null;

    /// <summary>The finished text for people, in which no value is overlong or holds a control character.</summary>
    public string? Show(string template) => Fill(template, CultureInfo.CurrentCulture, value => Envelope.Printable(value));

    private static IJobTask? TryRead(Func<IJobTask> read)
    {
        try
        {
            return read();
        }
        catch (SafeTaskSerializationException)
        {
            return null;
        }
    }

    private static object? ValueOf(Placeholder placeholder, IJobTask closure)
    {
        FormatException Unknown() => new($"Task {closure.Definition.Name} has no capture '{placeholder.Name}' for its placeholder.");

        var capture = PropertyFor(placeholder, closure.GetType()) ?? throw Unknown();
        var value = capture.GetValue(closure);
        var type = capture.PropertyType;
        foreach (var name in placeholder.Path.Skip(1))
        {
            if (value is null)
                return null;

            // An interface does not list the members that it inherits, and a class hides those that it implements explicitly.
            var member = value.GetType().GetMember(name, MemberTypes.Property | MemberTypes.Field, Members)
                .Concat(type.GetInterfaces().Prepend(type).SelectMany(contract => contract.GetMember(name, MemberTypes.Property, Members)))
                .FirstOrDefault();
            (value, type) = member switch
            {
                PropertyInfo property => (property.GetValue(value), property.PropertyType),
                FieldInfo field => (field.GetValue(value), field.FieldType),
                _ => throw Unknown(),
            };
        }

        return value;
    }

    private string? WithCaptures(string template, IFormatProvider? culture, Func<string, string> clean)
    {
        if (!HasNames(template))
            return template;
        if (_closure.Value is not { } closure)
            return null;

        return Placeholder.Replace(template, placeholder => placeholder.IsNumber
            ? placeholder.For(placeholder.Name)
            : clean(string.Format(culture, placeholder.For("0"), ValueOf(placeholder, closure))).Replace("{", "{{").Replace("}", "}}"));
    }
}
