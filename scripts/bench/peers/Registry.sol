// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

contract Registry {
    error Taken(string name);
    error Unknown(string name);

    struct Profile {
        address owner;
        uint64 since;
        bool verified;
        string bio;
        string[] links;
    }

    struct Line {
        string item;
        uint128 price;
        uint32 quantity;
    }

    struct Invoice {
        address customer;
        string note;
        Line[] lines;
    }

    mapping(string => Profile) private profiles;

    event Registered(address indexed owner, string name, string bio);

    function register(string calldata name, string calldata bio, string[] calldata links) external {
        Profile storage profile = profiles[name];
        if (profile.owner != address(0)) revert Taken(name);
        profile.owner = msg.sender;
        profile.since = uint64(block.timestamp);
        profile.bio = bio;
        for (uint256 i = 0; i < links.length; ++i) profile.links.push(links[i]);
        emit Registered(msg.sender, name, bio);
    }

    function setBio(string calldata name, string calldata bio) external {
        Profile storage profile = profiles[name];
        if (profile.owner != msg.sender) revert Unknown(name);
        profile.bio = bio;
    }

    function profileOf(string calldata name) external view returns (Profile memory) {
        return profiles[name];
    }

    function join(string[] calldata words, string calldata separator) external pure returns (string memory text) {
        for (uint256 i = 0; i < words.length; ++i) {
            if (i == 0) text = words[i];
            else text = string.concat(text, separator, words[i]);
        }
    }

    function total(Invoice calldata invoice) external pure returns (uint256 sum, bytes32) {
        for (uint256 i = 0; i < invoice.lines.length; ++i) {
            Line calldata line = invoice.lines[i];
            sum += uint256(line.price) * line.quantity;
        }
        return (sum, keccak256(abi.encode(invoice)));
    }

    function discount(Invoice memory invoice, uint128 percent) external pure returns (Invoice memory) {
        for (uint256 i = 0; i < invoice.lines.length; ++i) {
            Line memory line = invoice.lines[i];
            line.price -= (line.price * percent) / 100;
        }
        return invoice;
    }
}
