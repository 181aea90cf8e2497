using Hangfire.Common;
using Newtonsoft.Json;

namespace SafeTasks.Hangfire.Exact;

/// <summary>An object that writes itself. It is the one way to the serializer that Hangfire makes from the app's settings.</summary>
[JsonConverter(typeof(Converter))]
internal sealed class AppJson(Action<JsonWriter, JsonSerializer> write)
{
    private readonly Action<JsonWriter, JsonSerializer> _write = write;

    public static T Ask<T>(Func<JsonSerializer, T> question)
    {
        var answer = default(T)!;
        SerializationHelper.Serialize(new AppJson((_, serializer) => answer = question(serializer)), SerializationOption.User);
        return answer;
    }

    /// <summary>The app's converter for a type, wherever it is declared.</summary>
    public static JsonConverter? ConverterOf(Type type, JsonSerializer serializer) =>
        serializer.ContractResolver.ResolveContract(type).Converter
        ?? serializer.Converters.FirstOrDefault(converter => converter.CanConvert(type));

    private sealed class Converter : JsonConverter<AppJson>
    {
        public override void WriteJson(JsonWriter writer, AppJson? value, JsonSerializer serializer) => value!._write(writer, serializer);

        public override AppJson ReadJson(
            JsonReader reader, Type objectType, AppJson? existingValue, bool hasExistingValue, JsonSerializer serializer) =>
            throw new NotSupportedException();
    }
}
