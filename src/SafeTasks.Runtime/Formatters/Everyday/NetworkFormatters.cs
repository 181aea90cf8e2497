using System.Net;
using System.Net.Mail;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text;
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary>A well-known instance, the address's bytes, or <c>[bytes, scope id]</c>.</summary>
internal sealed class IPAddressFormatter : ClassFormatter<IPAddress>
{
    public static readonly IPAddressFormatter Instance = new();

    private static readonly IPAddress[] WellKnown =
        [IPAddress.Any, IPAddress.Loopback, IPAddress.Broadcast, IPAddress.IPv6Any, IPAddress.IPv6Loopback, IPAddress.IPv6None];

    protected override void WriteContents(ref WireWriter writer, IPAddress value, WriteContext context)
    {
        if (writer.TryWriteInstance(value, WellKnown))
            return;

        context.RequireExact(value);
        var scope = value.AddressFamily == AddressFamily.InterNetworkV6 ? value.ScopeId : 0;
        if (scope != 0)
            writer.WriteArrayHeader(2);
        writer.WriteBinary(value.GetAddressBytes());
        if (scope != 0)
            writer.Write(scope);
    }

    protected override IPAddress ReadContents(ref WireReader reader, ReadContext context)
    {
        if (reader.NextType != MessagePackType.Array)
            return reader.ReadInstance(WellKnown) ?? new IPAddress(reader.ReadBinary());

        reader.ReadArrayOf(2);
        return new IPAddress(reader.ReadBinary(), reader.ReadUInt32());
    }
}

internal sealed class IPNetworkFormatter : WireFormatter<IPNetwork>
{
    public static readonly IPNetworkFormatter Instance = new();

    public override void Write(ref WireWriter writer, IPNetwork value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        IPAddressFormatter.Instance.Write(ref writer, value.BaseAddress, context);
        writer.Write(value.PrefixLength);
    }

    public override IPNetwork Read(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        return new IPNetwork(IPAddressFormatter.Instance.Read(ref reader, context)!, reader.ReadByte());
    }
}

/// <summary><c>[address, port]</c> or <c>[host, port, address family]</c>.</summary>
internal sealed class EndPointFormatter : ContainerFormatter<EndPoint>
{
    public static readonly EndPointFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, EndPoint value, WriteContext context)
    {
        switch (value)
        {
            case IPEndPoint numeric:
                context.RequireExact(numeric);
                writer.WriteArrayHeader(2);
                IPAddressFormatter.Instance.Write(ref writer, numeric.Address, context);
                writer.Write(numeric.Port);
                break;
            case DnsEndPoint named:
                context.RequireExact(named);
                writer.WriteArrayHeader(3);
                writer.Write(named.Host);
                writer.Write(named.Port);
                writer.Write((int)named.AddressFamily);
                break;
            default:
                throw context.Refuse($"it holds a {WriteContext.NameOf(value.GetType())}. Only IPEndPoint and DnsEndPoint ship.");
        }
    }

    protected override EndPoint ReadContents(ref WireReader reader, ReadContext context) => reader.ReadArrayHeader() switch
    {
        2 => new IPEndPoint(IPAddressFormatter.Instance.Read(ref reader, context)!, reader.ReadUInt16()),
        3 => new DnsEndPoint(reader.ReadText(), reader.ReadUInt16(), (AddressFamily)reader.ReadInt32()),
        _ => throw context.Corrupt(),
    };
}

internal sealed class PhysicalAddressFormatter : ClassFormatter<PhysicalAddress>
{
    public static readonly PhysicalAddressFormatter Instance = new();

    private static readonly PhysicalAddress[] WellKnown = [PhysicalAddress.None];

    protected override void WriteContents(ref WireWriter writer, PhysicalAddress value, WriteContext context)
    {
        context.RequireExact(value);
        if (!writer.TryWriteInstance(value, WellKnown))
            writer.WriteBinary(value.GetAddressBytes());
    }

    protected override PhysicalAddress ReadContents(ref WireReader reader, ReadContext context) =>
        reader.ReadInstance(WellKnown) ?? new PhysicalAddress(reader.ReadBinary().ToArray());
}

internal sealed class HttpMethodFormatter : ClassFormatter<HttpMethod>
{
    public static readonly HttpMethodFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, HttpMethod value, WriteContext context)
    {
        context.RequireExact(value);
        writer.Write(value.Method);
    }

    // Parse gives the well-known instances, but would also turn "get" into GET.
    protected override HttpMethod ReadContents(ref WireReader reader, ReadContext context)
    {
        var name = reader.ReadText();
        var known = HttpMethod.Parse(name);
        return known.Method == name ? known : new HttpMethod(name);
    }
}

/// <summary><c>[address, display name, the encoding of that name in a mail's header]</c>.</summary>
internal sealed class MailAddressFormatter : ClassFormatter<MailAddress>
{
    public static readonly MailAddressFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, MailAddress value, WriteContext context)
    {
        context.RequireExact(value);
        var copy = Build(value.Address, value.DisplayName, encoding: null);
        if (copy?.User != value.User || copy.Host != value.Host || copy.DisplayName != value.DisplayName)
            throw context.Refuse("the MailAddress cannot be made again from its address and display name. Ship those as strings.");

        writer.WriteArrayHeader(3);
        writer.Write(value.Address);
        writer.Write(value.DisplayName);
        EncodingFormatter.Instance.Write(ref writer, EncodingOf(value), context);
    }

    protected override MailAddress ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(3);
        return Build(reader.ReadText(), reader.ReadText(), EncodingFormatter.Instance.Read(ref reader, context)) ?? throw context.Corrupt();
    }

    // MailAddress takes one pair of quotes off a name, so a name that has its own needs another.
    private static MailAddress? Build(string address, string name, Encoding? encoding) =>
        MailAddress.TryCreate(address, $"\"{name}\"", encoding, out var built) ? built : null;

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_displayNameEncoding")]
    private static extern ref Encoding? EncodingOf(MailAddress address);
}
