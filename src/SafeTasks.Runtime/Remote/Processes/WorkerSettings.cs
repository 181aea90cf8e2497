using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Engine.Remote;

/// <summary>What a worker process is told before its first plan, since none of the app's start-up code runs there.</summary>
internal sealed record WorkerSettings(SafeTaskSerializerOptions Serializer, Action<IServiceCollection>? ConfigureServices)
{
    private const BindingFlags StaticMethods = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>For the setter of an engine's option.</summary>
    /// <exception cref="ArgumentException">Another process could not call it by name.</exception>
    public static Action<IServiceCollection>? Check(Action<IServiceCollection>? value) =>
        value is null or { HasSingleTarget: true, Target: null, Method: { IsStatic: true, DeclaringType: not null } }
            ? value
            : throw new ArgumentException(
                "ConfigureServices must name one static method, as in ConfigureServices = Startup.AddServices. A worker process " +
                "calls it by name, so it cannot be a lambda, an instance method or several methods.",
                nameof(value));

    [RequiresUnreferencedCode(WorkerApp.NeedsWholeApp), RequiresDynamicCode(WorkerApp.NeedsWholeApp)]
    public static WorkerSettings Decode(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        var serializer = new SafeTaskSerializerOptions
        {
            MaxDepth = reader.ReadInt(),
            WarnAboveBytes = reader.ReadInt(),
            MaxClosureBytes = reader.ReadInt(),
            MaxBroadcastBytes = reader.ReadInt(),
            MaxHashCollisions = reader.ReadInt(),
        };
        if (!reader.ReadFlag())
            return new(serializer, ConfigureServices: null);

        var methods = ReadType().GetMethods(StaticMethods);
        var token = reader.ReadInt();
        var method = methods.Single(method => method.MetadataToken == token);
        if (reader.ReadEach(ReadType) is [_, ..] typeArguments)
            method = method.MakeGenericMethod(typeArguments);

        return new(serializer, method.CreateDelegate<Action<IServiceCollection>>());

        Type ReadType() => Type.GetType(reader.ReadText(), throwOnError: true)!;
    }

    public byte[] Encode()
    {
        var writer = new MessageWriter()
            .Write(Serializer.MaxDepth)
            .Write(Serializer.WarnAboveBytes)
            .Write(Serializer.MaxClosureBytes)
            .Write(Serializer.MaxBroadcastBytes)
            .Write(Serializer.MaxHashCollisions)
            .Write(ConfigureServices is not null);
        if (ConfigureServices?.Method is { } method)
        {
            writer.Write(method.DeclaringType!.AssemblyQualifiedName).Write(method.MetadataToken);
            writer.WriteEach(method.GetGenericArguments(), type => writer.Write(type.AssemblyQualifiedName));
        }

        return writer.ToArray();
    }

    /// <summary>Runs the app's method. The engine builds the provider, since the runtime references no container.</summary>
    public IServiceCollection CollectServices()
    {
        var services = new ServiceCollection();
        ConfigureServices?.Invoke(services);
        return services;
    }
}
