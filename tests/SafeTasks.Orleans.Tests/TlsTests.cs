using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Mutual TLS with a private authority, set up as docs/cluster.md shows.</summary>
public sealed class TlsTests : InProcessCluster
{
    private readonly X509Certificate2 _authority = CreateAuthority();

    [Fact]
    public async Task Only_a_client_with_a_certificate_from_the_clusters_authority_can_run_tasks()
    {
        foreach (var name in new[] { "first", "second" })
        {
            await StartSiloAsync(name, silo => silo
                .AddSafeTasksWorker(EngineBehaviour.Catalog, LabTasks.Catalog)
                .UseTls(tls => Secure(tls, Issue(_authority))));
        }

        await AssertRefusedAsync(client => { });
        await AssertRefusedAsync(client => client.UseTls(tls => Secure(tls, certificate: null)));
        await AssertRefusedAsync(client => client.UseTls(tls => Secure(tls, Issue(CreateAuthority()))));

        await using var engine = await ConnectAsync(configure: client => client.UseTls(tls => Secure(tls, Issue(_authority))));
        await ProcessCluster.WaitForWorkersAsync(engine, 2);
        Assert.Equal(42, await engine.RunAsync(new Basics.AnswerClosure(21)));
    }

    private static X509Certificate2 CreateAuthority()
    {
        var request = new CertificateRequest("CN=test authority", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private static X509Certificate2 Issue(X509Certificate2 authority)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var issued = new CertificateRequest("CN=safetasks", key, HashAlgorithmName.SHA256)
            .Create(authority, authority.NotBefore, authority.NotAfter, Guid.NewGuid().ToByteArray());

        // Windows can use only a key that was loaded from a file format.
        return X509CertificateLoader.LoadPkcs12(issued.CopyWithPrivateKey(key).Export(X509ContentType.Pfx), password: null);
    }

    private void Secure(TlsOptions tls, X509Certificate2 certificate)
    {
        tls.LocalCertificate = certificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.ClientCertificateMode = certificate is null ? RemoteCertificateMode.NoCertificate : RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "safetasks";
        tls.RemoteCertificateValidation = (remote, _, _) =>
        {
            using var chain = new X509Chain();
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.Add(_authority);
            chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
            return chain.Build(remote);
        };
    }

    private async Task AssertRefusedAsync(Action<IClientBuilder> configure)
    {
        var error = await Record.ExceptionAsync(() =>
            Primary.StartClientAsync(client => configure(client.UseConnectionRetryFilter((_, _) => Task.FromResult(false)))));

        Assert.IsAssignableFrom<OrleansException>(error);
    }
}
