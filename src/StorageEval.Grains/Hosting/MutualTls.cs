using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using StorageEval.Core.Input;

namespace StorageEval.Grains;

/// <summary>Each end of a connection shows a certificate, and accepts only one that the cluster's own authority signed.</summary>
internal sealed class MutualTls(X509Certificate2 own, X509Certificate2Collection authorities)
{
    public const string CertificateOption = "--certificate";
    public const string AuthorityOption = "--authority";

    /// <summary>Null if neither file is given.</summary>
    /// <param name="certificatePath">PEM, holding a certificate and its private key.</param>
    /// <param name="authorityPath">PEM, holding the certificates of the authorities to trust.</param>
    public static MutualTls? Load(string? certificatePath, string? authorityPath)
    {
        if (certificatePath is null && authorityPath is null)
            return null;
        if (certificatePath is null || authorityPath is null)
            throw new InputException(
                new Place(certificatePath is null ? AuthorityOption : CertificateOption),
                $"mutual TLS needs both {CertificateOption} and {AuthorityOption}."
            );

        var own = Read(certificatePath, "a certificate and its unencrypted private key", () =>
        {
            // Windows cannot use a key that was read from PEM for TLS until it has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificatePath);
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        });
        X509Certificate2Collection authorities = [];
        Read(authorityPath, "the authority's certificate", () =>
        {
            authorities.ImportFromPemFile(authorityPath);
            return authorities.Count > 0 ? authorities : throw new CryptographicException();
        });
        var tls = new MutualTls(own, authorities);
        return tls.Trusts(own)
            ? tls
            : throw new InputException(
                new Place(certificatePath),
                $"this certificate has expired, or {authorityPath} did not sign it."
            );
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && Trusts(certificate);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "storageeval";
    }

    private static T Read<T>(string path, string expected, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                new Place(path),
                $"{(File.Exists(path) ? "this file cannot be used" : "this file does not exist")}; expected {expected} in PEM form."
            );
        }
    }

    // Silos come and go at any address, so the signature counts and the name does not.
    private bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        return chain.Build(certificate);
    }
}
